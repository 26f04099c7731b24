// How a kernel spreads a row of workgroups over gangs, and the built-ins that follow from it.
import type { Builder, Value } from '../shader/ir/builder.ts';

export type Triple<Item> = readonly [Item, Item, Item];

export interface Invocation {
  readonly group: Triple<Value>;
  readonly local: Triple<Value>;
  readonly global: Triple<Value>;
  readonly localIndex: Value;
}

/** The workgroups from `firstX` to below `endX` at one y and z. */
export interface GroupRow {
  readonly firstX: Value;
  readonly endX: Value;
  readonly y: Value;
  readonly z: Value;
}

type Size = Triple<number>;

function split(b: Builder, index: Value, [width, height]: Size): Triple<Value> {
  const row = b.divU(index, width);
  return [b.remU(index, width), b.remU(row, height), b.divU(row, height)];
}

/** Changes no workgroup ID, but lets range analysis know how small they are. */
const bounded = (b: Builder, id: Value) => b.and(id, 0xffff);

const globalId = (b: Builder, group: Triple<Value>, local: Triple<Value>, size: Size): Triple<Value> => [
  b.mulAdd(group[0], size[0], local[0]),
  b.mulAdd(group[1], size[1], local[1]),
  b.mulAdd(group[2], size[2], local[2]),
];

/** One workgroup after another, so that each has its barriers, memory and subgroups to itself. */
export function groupByGroup(
  b: Builder,
  row: GroupRow,
  size: Size,
  startGroup: () => void,
  body: (at: Invocation) => void,
): void {
  const invocations = size[0] * size[1] * size[2];
  b.for(row.firstX, row.endX, 1, (x) => {
    startGroup();
    b.workgroup(Math.ceil(invocations / b.lanes), (gang) => {
      const localIndex = b.mulAdd(gang, b.lanes, b.laneIndex());
      // A gang within one row has consecutive x and uniform y and z, which is what makes its accesses vectors.
      const inOneRow = size[0] % b.lanes === 0;
      const [localX, localY, localZ] = inOneRow
        ? split(b, gang, [size[0] / b.lanes, size[1], size[2]])
        : split(b, localIndex, size);
      const local = [inOneRow ? b.mulAdd(localX, b.lanes, b.laneIndex()) : localX, localY, localZ] as const;
      const group = [bounded(b, x), bounded(b, row.y), bounded(b, row.z)] as const;
      const exists = invocations % b.lanes === 0 ? b.bool(true) : b.lt(localIndex, invocations);
      b.if(exists, () => body({ group, local, global: globalId(b, group, local, size), localIndex }));
    });
    b.progress();
  });
}

/** Gangs run along x across workgroups. It fills them when groups are narrow, but invocations must be independent. */
export function acrossGroups(b: Builder, row: GroupRow, size: Size, body: (at: Invocation) => void): void {
  const [width, height, depth] = size;
  const end = b.mul(row.endX, width);
  b.for(0, height * depth, 1, (line) => {
    b.for(b.mul(row.firstX, width), end, b.lanes, (first) => {
      const x = b.add(first, b.laneIndex());
      const group = [b.divU(x, width), row.y, row.z] as const;
      const local = [b.remU(x, width), b.remU(line, height), b.divU(line, height)] as const;
      const [, y, z] = globalId(b, group, local, size);
      b.if(b.lt(x, end), () => body({ group, local, global: [x, y, z], localIndex: b.mulAdd(line, width, local[0]) }));
      b.progress();
    });
  });
}
