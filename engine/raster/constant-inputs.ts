// Finds the fragment inputs that cannot differ between a primitive's corners, such as a colour from a push constant or an
// instance attribute. Interpolating them gives that same value, so they are treated as flat.
import type { InterfaceSlot } from '../shader/interface.ts';
import { Builder } from '../shader/ir/builder.ts';
import { forEachNode } from '../shader/ir/node.ts';
import { optimize } from '../shader/passes/optimize.ts';
import { Shapes } from '../shader/passes/shapes.ts';
import { openDraw } from './draw-context.ts';
import type { GraphicsSource } from './plan.ts';
import { emitVertexShader } from './vertex-inputs.ts';

/** The search optimises the vertex shader a second time, which is not worth it for a huge one. */
const MAX_COST = 3000;

const readsSharedValues = ({ vertex, state }: GraphicsSource): boolean =>
  vertex.pushConstantBytes > 0 ||
  vertex.resources.length > 0 ||
  vertex.builtInInputs.has('InstanceIndex') ||
  state.attributes.some(({ stepMode }) => stepMode === 'instance');

export function findConstantInputs(source: GraphicsSource): Set<InterfaceSlot> {
  const { vertex, fragment, state, kinds } = source;
  const slots = fragment?.inputs.filter(({ interpolation }) => interpolation !== 'flat') ?? [];
  if (state.topology === 'point-list') return new Set(slots);
  if (!readsSharedValues(source)) return new Set();
  // With subgroup operations or side effects, what is the same within a gang may differ in the next.
  if (slots.length === 0 || vertex.cost > MAX_COST || vertex.needsQuads || vertex.hasSideEffects) return new Set();

  const probe = Builder.function({ name: 'probe', lanes: 4, paramCount: 3 }, (b, draw, indices, instance) => {
    const index = b.load({ base: indices, access: 'constant' }, b.mul(b.laneIndex(), 4));
    const outputs = emitVertexShader(b, source, draw, openDraw(b, draw, vertex, kinds), index, instance);
    for (const [at, { location, component }] of slots.entries()) {
      b.store({ base: indices, access: 'shared' }, 4 * at, outputs.location(location, component) ?? b.float(0));
    }
  });
  const optimized = optimize(probe);
  const shapes = new Shapes(optimized);
  const stored: boolean[] = [];
  forEachNode(optimized.body, ({ op, args }) => {
    if (op === 'store') stored.push(shapes.isUniform(args.at(-1)!));
  });
  // Earlier stores are the shader's own, to its private arrays.
  const isUniform = stored.slice(-slots.length);
  return new Set(slots.filter((_, index) => isUniform[index]));
}
