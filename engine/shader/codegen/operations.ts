// Writes any node that is not control flow.
import { PROGRAM_PROGRESS_OFFSET } from '../../layout/program.ts';
import type { Node } from '../ir/node.ts';
import { writeAtomic } from './atomics.ts';
import type { Frame } from './frame.ts';
import { writeLoad } from './loads.ts';
import type { Mask } from './mask.ts';
import { Core, I32, I32x4, V128 } from './opcodes.ts';
import { hasScalarForm, pushScalarOperation } from './scalar-ops.ts';
import { writeStore } from './stores.ts';
import { pushVectorOperation } from './vector-ops.ts';

export function writeOperation(frame: Frame, mask: Mask, node: Node, isUsed: boolean): void {
  const { w } = frame;
  const first = node.args[0]!;
  switch (node.op) {
    case 'load':
      writeLoad(frame, mask, node);
      break;
    case 'store':
      writeStore(frame, mask, node);
      break;
    case 'atomic':
      writeAtomic(frame, mask, node, isUsed);
      break;
    case 'active':
      frame.define(node, 'vector', (part) => mask.push(part));
      break;
    case 'any':
      frame.define(node, 'scalar', () =>
        mask
          .any(holdsIn(frame, mask, first))
          .int(0)
          .op(I32.ne),
      );
      break;
    case 'laneMask':
      frame.define(node, 'scalar', () => mask.bits(holdsIn(frame, mask, first)));
      break;
    case 'firstActive':
      pushFirstActive(frame, mask, first);
      if (node.type === 'f32') w.op(I32x4.splat);
      frame.define(node, node.type === 'f32' ? 'vector' : 'scalar', () => {});
      break;
    case 'settle':
      frame.define(node, frame.prefersScalar(node) ? 'scalar' : 'vector', (part) => {
        if (frame.prefersScalar(node)) return frame.scalar(first);
        w.get(frame.stack);
        frame.vector(first, part).memory(V128.store, frame.sink);
        return frame.vector(first, part);
      });
      break;
    case 'progress':
      w.get(frame.stack).get(frame.stack).memory(I32.load, PROGRAM_PROGRESS_OFFSET);
      w.int(1).op(I32.add).memory(I32.store, PROGRAM_PROGRESS_OFFSET);
      break;
    case 'return':
      frame.lane(first, 0).op(Core.return);
      break;
    default:
      if (frame.prefersScalar(node) && hasScalarForm(node))
        frame.define(node, 'scalar', (part) => pushScalarOperation(frame, node, part));
      else frame.define(node, 'vector', (part) => pushVectorOperation(frame, node, part));
  }
  frame.releaseTemporaries();
}

const holdsIn = (frame: Frame, mask: Mask, condition: Node) => mask.within((part) => frame.vector(condition, part));

function pushFirstActive(frame: Frame, mask: Mask, value: Node): void {
  if (mask.full || frame.shapes.isUniform(value)) {
    frame.lane(value, 0);
    return;
  }
  const row = frame.spillRow(0, (part) => frame.vector(value, part));
  // The last lane stands in when none is running.
  mask
    .bits()
    .int(1 << (frame.fn.lanes - 1))
    .op(I32.or);
  frame.lowestLaneAddress().memory(I32.load, row);
  if (value.type === 'bool') frame.w.int(1).op(I32.and);
}
