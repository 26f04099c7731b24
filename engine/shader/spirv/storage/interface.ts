// A stage's inputs and outputs.
import type { InterpolationPoint } from '../../interface.ts';
import type { Variable as IrVariable, Value } from '../../ir/builder.ts';
import { readBuiltIn } from '../built-ins.ts';
import type { Variable } from '../declarations.ts';
import type { Emission } from '../emission.ts';
import { invalid, unsupported } from '../errors.ts';
import type { InterfaceScalar } from '../interface-variables.ts';
import { type Pointer, pointerTo } from '../items.ts';
import { scalarTypes } from '../types.ts';
import { declareScalars, initialize, variableStorage } from './private.ts';
import { loadSelected } from './select.ts';

export const outputKey = (locationOrBuiltIn: number | string, index: number): string => `${locationOrBuiltIn} ${index}`;

/** Inputs are asked for where they are loaded, so those that a path does not need cost it nothing. */
export function declareInput(emission: Emission, variable: Variable): Pointer {
  const { b, entry, environment } = emission;
  const scalars = entry.interfaceOf(variable);
  const read = (index: number, at?: InterpolationPoint): Value => {
    const scalar = scalars[index]!;
    if (scalar.kind === 'built-in') return readBuiltIn(emission, scalar.name, scalar.index);
    if (scalar.kind === 'unsupported') throw unsupported(`the ${entry.stage} shader reads the built-in ${scalar.name}`);
    entry.inputs.add(scalar.slot);
    return environment.input(scalar.slot, scalar.slot.interpolation === 'flat' ? undefined : at);
  };
  const load = (pointer: Pointer, at?: InterpolationPoint) =>
    loadSelected(emission, pointer, scalarTypes(variable.type), (index) => read(index, at));
  return pointerTo({ load, interpolate: load }, variable.type, b.int(0));
}

export interface Output {
  readonly scalar: InterfaceScalar;
  readonly variable: IrVariable;
}

/** Adds the variable's scalars to `outputs`, by `outputKey`. */
export function declareOutput(emission: Emission, variable: Variable, outputs: Map<string, Output>): Pointer {
  const { b, entry } = emission;
  const scalars = entry.interfaceOf(variable);
  const variables = declareScalars(emission, variable.type);
  scalars.forEach((scalar, index) => {
    if (scalar.kind === 'unsupported') return;
    const isSlot = scalar.kind === 'slot';
    const key = isSlot ? outputKey(scalar.slot.location, scalar.slot.component) : outputKey(scalar.name, scalar.index);
    if (outputs.has(key)) {
      throw invalid(`two ${entry.stage} outputs are ${isSlot ? `at location ${scalar.slot.location}` : scalar.name}`);
    }
    outputs.set(key, { scalar, variable: variables[index]! });
    // A fragment shader may read a location that the vertex shader declares and never writes.
    if (isSlot && entry.stage === 'vertex') entry.outputs.add(scalar);
  });
  const storage = variableStorage(emission, variables, (index) => {
    const scalar = scalars[index]!;
    if (scalar.kind === 'unsupported')
      throw unsupported(`the ${entry.stage} shader writes the built-in ${scalar.name}`);
    if (entry.outputs.has(scalar)) return;
    // The rest of its location or built-in counts as written too, with zeros.
    for (const other of scalars) if (placeOf(other) === placeOf(scalar)) entry.outputs.add(other);
  });
  return initialize(emission, variable, pointerTo(storage, variable.type, b.int(0)));
}

const placeOf = (scalar: InterfaceScalar) => (scalar.kind === 'slot' ? scalar.slot.location : scalar.name);
