// Assigns each scalar of a stage's input or output variable its location and component, or its built-in.
import type { InterfaceSlot, Stage } from '../interface.ts';
import { builtInShape } from './built-ins.ts';
import type { Variable } from './declarations.ts';
import { BUILT_INS, type Decorations } from './enumerants.ts';
import { MAX_LOCATIONS } from './limits.ts';
import { type ScalarType, type SpirvType, scalarTypes, typeName } from './types.ts';

export type InterfaceScalar =
  | { readonly kind: 'slot'; readonly slot: InterfaceSlot }
  | { readonly kind: 'built-in'; readonly name: string; readonly index: number }
  /** Compilers declare built-ins that a shader never touches, so these are errors only when used. */
  | { readonly kind: 'unsupported'; readonly name: string };

export function interfaceScalars(variable: Variable, stage: Stage): InterfaceScalar[] {
  const { instruction } = variable;
  const isInput = variable.storageClass === 'Input';
  const scalars: InterfaceScalar[] = [];
  let location = variable.decorations.Location;

  function addBuiltIn(type: SpirvType, builtIn: number): void {
    const name = BUILT_INS.get(builtIn) ?? `number ${builtIn}`;
    const shape = builtInShape(stage, isInput, name);
    const types = scalarTypes(type);
    if (shape && (types.length > shape[1] || types.some((scalar) => scalar !== shape[0]))) {
      throw instruction.unsupported(`the built-in ${name} cannot be of type ${typeName(type)}`);
    }
    for (let index = 0; index < types.length; index++) {
      scalars.push(shape ? { kind: 'built-in', name, index } : { kind: 'unsupported', name });
    }
  }

  function addLocation({ scalar }: ScalarType, count: number, name: string, decorations: Decorations): void {
    const { Component: first = 0, Index: index = 0 } = decorations;
    const what = `the ${isInput ? 'input' : 'output'}${name && ` "${name}"`}`;
    if (location === undefined) throw instruction.invalid(`${what} has no location`);
    if (scalar === 'bool' || stage === 'compute')
      throw instruction.invalid(`${what} is a boolean or in a compute shader`);
    if (first + count > 4 || index > 1) throw instruction.invalid(`${what} has a component or index out of range`);
    if (location >= MAX_LOCATIONS) {
      throw instruction.unsupported(`${what} reaches location ${location}, and the last is ${MAX_LOCATIONS - 1}`);
    }
    const isFlat = 'Flat' in decorations || scalar !== 'float';
    const shared = {
      name,
      // A blend's second source comes after the ordinary locations.
      location: location++ + (isInput || stage !== 'fragment' ? 0 : index * MAX_LOCATIONS),
      kind: scalar,
      interpolation: isFlat ? 'flat' : 'NoPerspective' in decorations ? 'linear' : 'perspective',
      sampling: 'Sample' in decorations ? 'sample' : 'Centroid' in decorations ? 'centroid' : 'center',
    } as const;
    for (let i = 0; i < count; i++) scalars.push({ kind: 'slot', slot: { ...shared, component: first + i } });
  }

  function add(type: SpirvType, name: string, decorations: Decorations, inArray: boolean): void {
    if (type.size === 0) return;
    if (decorations.BuiltIn !== undefined) addBuiltIn(type, decorations.BuiltIn);
    else if (type.kind === 'scalar') addLocation(type, 1, name, decorations);
    else if (type.kind === 'vector') addLocation(type.element as ScalarType, type.length, name, decorations);
    else if (type.kind === 'matrix' || type.kind === 'array') {
      for (let i = 0; i < type.length; i++) add(type.element, name, decorations, inArray || i > 0);
    } else if (type.kind === 'struct') {
      for (const member of type.occupied) {
        // Later elements of an array of blocks follow the first.
        if (!inArray) location = member.decorations.Location ?? location;
        const memberName = name && member.name ? `${name}.${member.name}` : name || member.name;
        add(member.type, memberName, { ...decorations, ...member.decorations }, inArray);
      }
    }
  }

  if (variable.type.size === Infinity) throw instruction.invalid('an input or output must be plain data');
  scalarTypes(variable.type);
  add(variable.type, variable.name, variable.decorations, false);
  return scalars;
}
