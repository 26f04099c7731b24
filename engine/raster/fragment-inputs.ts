// What a fragment shader sees: its interpolated inputs, its built-ins and its resources.
import { ShaderError } from '../device/errors.ts';
import { DrawSnapshot, TileFrame, Turn } from '../layout/raster.ts';
import type { InputBuiltIn, InterpolationPoint, ResourceAccess, ShaderEnvironment } from '../shader/interface.ts';
import type { Builder, Value } from '../shader/ir/builder.ts';
import type { DrawContext } from './draw-context.ts';
import { centroidOffset, type Interpolator, type Offset, sampleOffset } from './interpolate.ts';
import type { Plan } from './plan.ts';
import { builtInKey, slotKey, type Varying } from './varyings.ts';

/** What all the gangs of one call of a fragment kernel have in common. */
export interface FragmentContext extends DrawContext {
  readonly b: Builder;
  readonly plan: Plan;
  /** The address of the `TileFrame`. */
  readonly frame: Value;
  /** Records that the shader's results depend on its neighbours' or its samples' coverage, which must then not be trimmed. */
  observeCoverage(): void;
}

export interface Invocation {
  readonly interpolator: Interpolator;
  /** Varyings that are known already, at their own sampling points. */
  readonly known: ReadonlyMap<Varying, Value>;
  /** For each of the pixel's samples, whether the primitive covers it. */
  readonly coverage: readonly Value[];
  /** With sample shading, the one being shaded. */
  readonly sample?: Value;
  /** Its results will be used, so it is no helper. */
  readonly live: Value;
}

export const clampDepth = ({ b, snapshot }: FragmentContext, depth: Value): Value =>
  b.clamp(
    depth,
    b.field(snapshot, DrawSnapshot.lowestDepth, 'f32'),
    b.field(snapshot, DrawSnapshot.highestDepth, 'f32'),
  );

function withInputAttachments({ b, frame, resources }: FragmentContext, { interpolator }: Invocation): ResourceAccess {
  const turn = (field: number) => b.field(frame, TileFrame.turn + field);
  return {
    ...resources,
    read(request) {
      if (request.image.resource.kind !== 'input-attachment') return resources.read(request);
      const [offsetX, offsetY] = request.coordinates;
      const x = b.add(b.add(b.roundToInt(interpolator.gang.x), b.field(frame, TileFrame.x)), offsetX ?? 0);
      const y = b.add(b.add(b.roundToInt(interpolator.gang.y), b.field(frame, TileFrame.y)), offsetY ?? 0);
      const coordinates = [
        b.add(turn(Turn.x0), b.sub(b.mul(turn(Turn.cos), x), b.mul(turn(Turn.sin), y))),
        b.add(turn(Turn.y0), b.add(b.mul(turn(Turn.sin), x), b.mul(turn(Turn.cos), y))),
      ];
      return resources.read({ ...request, coordinates });
    },
  };
}

export function fragmentEnvironment(context: FragmentContext, invocation: Invocation): ShaderEnvironment {
  const { b, plan, frame } = context;
  const { interpolator, coverage, sample } = invocation;
  const ownOffset = (): Offset => sample && sampleOffset(b, sample);
  const withinPixel = (axis: number) => b.add(ownOffset()?.[axis] ?? b.float(0), 0.5);

  function offsetOf(point: InterpolationPoint): Offset {
    if (point === 'centroid') {
      if (coverage.length > 1) context.observeCoverage();
      return centroidOffset(b, coverage);
    }
    if ('offset' in point) return point.offset;
    return coverage.length > 1 ? sampleOffset(b, point.sample) : undefined;
  }

  function read(varying: Varying | undefined, at?: InterpolationPoint): Value {
    if (!varying) return b.float(0);
    if (at) return interpolator.varying(varying, offsetOf(at));
    const offset = ownOffset() ?? (varying.sampling === 'centroid' ? offsetOf('centroid') : undefined);
    return invocation.known.get(varying) ?? interpolator.varying(varying, offset);
  }

  function fragCoord(index: number): Value {
    if (index === 2) return clampDepth(context, interpolator.depth(ownOffset()));
    if (index === 3) return interpolator.inverseW(ownOffset());
    const corner = b.toFloat(b.field(frame, index === 0 ? TileFrame.x : TileFrame.y));
    return b.add(index === 0 ? interpolator.gang.x : interpolator.gang.y, b.add(corner, withinPixel(index)));
  }

  function sampleMask(): Value {
    const mask = coverage.reduce((bits, covered, index) => b.or(bits, b.select(covered, 1 << index, 0)), b.int(0));
    return sample ? b.and(mask, b.shl(1, sample)) : mask;
  }

  function builtIn(name: InputBuiltIn, index: number): Value {
    if (name === 'HelperInvocation' || name === 'SampleMask') context.observeCoverage();
    switch (name) {
      case 'FragCoord':
        return fragCoord(index);
      case 'FrontFacing':
        return interpolator.frontFacing();
      case 'HelperInvocation':
        return b.not(invocation.live);
      case 'SampleId':
        return sample ?? b.int(0);
      case 'SamplePosition':
        return withinPixel(index);
      case 'SampleMask':
        return index === 0 ? sampleMask() : b.int(0);
      case 'DeviceIndex':
        return context.deviceIndex;
      case 'Layer':
        return b.int(0);
      case 'PointCoord':
      case 'PrimitiveId':
      case 'ClipDistance':
      case 'CullDistance':
        return read(plan.varyings.find(builtInKey(name, index)));
      default:
        throw new ShaderError(`A fragment shader cannot read the built-in ${name}.`);
    }
  }

  return {
    resources: withInputAttachments(context, invocation),
    builtIn,
    input: (slot, at) => read(plan.varyings.find(slotKey(slot)), at),
  };
}
