import type {
  BindingReflection,
  BlockReflection,
  EntryPointReflection,
  MemberReflection,
  ShaderReflection,
  VariableReflection,
} from '../../api/shader.ts';
import { Declarations, type Variable } from './declarations.ts';
import { Entry } from './entry.ts';
import { entryOf } from './entry-of.ts';
import { extentOf, offsetOf } from './layout.ts';
import { MAX_LOCATIONS } from './limits.ts';
import type { SpirvModule } from './module.ts';
import { survey } from './survey.ts';
import { type Member, type SpirvType, typeName } from './types.ts';

export function reflect(module: SpirvModule): ShaderReflection {
  const declarations = new Declarations(module);
  // Nothing is pruned: what one specialisation skips, another needs.
  const entryPoints = module.entryPoints.map((point) => reflectEntry(new Entry(declarations, point, false)));
  return { entryPoints, constants: declarations.specializable };
}

function reflectEntry(entry: Entry): EntryPointReflection {
  survey(entry);
  const { point, declarations, pushConstants, workgroupSize, workgroupBytes } = entry;
  const bindings = [...entry.descriptors.values()].map(({ binding: resource, element }): BindingReflection => {
    const { set, binding, name, kind, count, written } = resource;
    return { set, binding, name, kind, type: typeName(element), count, written, block: reflectBlock(element) };
  });
  const variables = (storageClass: Variable['storageClass']) =>
    [...point.variables]
      .flatMap((id) => declarations.variables.get(id) ?? [])
      .flatMap((variable) => (variable.storageClass === storageClass ? reflectVariable(entry, variable) : []))
      .sort((a, b) => a.location - b.location || a.component - b.component);
  return {
    name: point.name,
    stage: point.stage,
    bindings: bindings.sort((a, b) => a.set - b.set || a.binding - b.binding),
    pushConstants: pushConstants && reflectBlock(pushConstants.type),
    inputs: variables('Input'),
    outputs: variables('Output'),
    workgroupSize,
    workgroupBytes,
  };
}

/** A block gives one entry for each member. */
function reflectVariable(entry: Entry, variable: Variable): VariableReflection[] {
  const scalars = entry.interfaceOf(variable);
  const parts = variable.type.kind === 'struct' ? variable.type.members : [{ type: variable.type, first: 0 }];
  return parts.flatMap(({ type, first }) => {
    const scalar = scalars[first];
    if (scalar?.kind !== 'slot') return [];
    const { name, location, component } = scalar.slot;
    return [{ name, type: typeName(type), location: location % MAX_LOCATIONS, component }];
  });
}

/** Struct types can share parts, and so do their reflections. */
const blocks = new WeakMap<SpirvType, BlockReflection>();

function reflectBlock(type: SpirvType): BlockReflection | undefined {
  if (type.kind !== 'struct') return undefined;
  return entryOf(blocks, type, () => ({ size: extentOf(type, {}), members: type.members.map(reflectMember) }));
}

function reflectMember(member: Member): MemberReflection {
  const { name, type, decorations } = member;
  let innermost = type;
  while (innermost.kind === 'array') innermost = innermost.element;
  return {
    name,
    type: typeName(type),
    offset: offsetOf(member),
    size: extentOf(type, decorations),
    arrayStride: type.kind === 'array' ? type.arrayStride : undefined,
    members: reflectBlock(innermost)?.members,
  };
}
