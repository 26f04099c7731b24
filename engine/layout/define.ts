// The vocabulary of shared-memory layouts. Every other file in this folder declares structs, enumerations
// and numbers with it; the build turns each into an AssemblyScript file of the same name in wasm/generated/.

const SCALAR_BYTES = { u8: 1, u16: 2, i32: 4, u32: 4, f32: 4, usize: 4, i64: 8, u64: 8, f64: 8 } as const;
export type Scalar = keyof typeof SCALAR_BYTES;

export const DESCRIPTION = Symbol('layout description');
export const CACHE_LINE = 64;

export interface Field {
  readonly element: Scalar | AnyStruct;
  /** Present on arrays. Zero means the array runs on past the end of the struct. */
  readonly length?: number;
  readonly alignment: number;
}
export interface PlacedField extends Field {
  readonly name: string;
  readonly offset: number;
}
export interface AnyStruct {
  readonly SIZE: number;
  readonly [DESCRIPTION]: { readonly fields: readonly PlacedField[]; readonly alignment: number };
}
/** Each field's byte offset, by name. */
export type Struct<Name extends string> = AnyStruct & { readonly [Key in Name]: number };
export type Enumeration<Name extends string> = { readonly [Key in Name]: number } & {
  readonly [DESCRIPTION]: { readonly names: readonly Name[] };
};
type FieldType = Scalar | AnyStruct | Field;

export const sizeOf = (type: Scalar | AnyStruct): number => (typeof type === 'string' ? SCALAR_BYTES[type] : type.SIZE);
export const alignUp = (value: number, alignment: number): number => Math.ceil(value / alignment) * alignment;

function toField(type: FieldType): Field {
  if (typeof type === 'string') return { element: type, alignment: SCALAR_BYTES[type] };
  return DESCRIPTION in type ? { element: type, alignment: type[DESCRIPTION].alignment } : type;
}

export const array = (element: Scalar | AnyStruct, length: number): Field => ({ ...toField(element), length });
export const aligned = (alignment: number, type: FieldType): Field => ({ ...toField(type), alignment });

/** Lays fields out in order, each at its natural alignment. */
export function struct<Name extends string>(declared: Record<Name, FieldType>): Struct<Name> {
  const fields: PlacedField[] = [];
  let end = 0;
  for (const [name, type] of Object.entries<FieldType>(declared)) {
    const field = toField(type);
    const offset = alignUp(end, field.alignment);
    fields.push({ ...field, name, offset });
    end = offset + sizeOf(field.element) * (field.length ?? 1);
  }
  const alignment = Math.max(4, ...fields.map((field) => field.alignment));
  const offsets = Object.fromEntries(fields.map(({ name, offset }) => [name, offset]));
  return Object.freeze({
    ...offsets,
    SIZE: alignUp(end, alignment),
    [DESCRIPTION]: { fields, alignment },
  }) as Struct<Name>;
}

/** Numbers the names from zero. */
export function enumeration<const Name extends string>(names: readonly Name[]): Enumeration<Name> {
  const values = Object.fromEntries(names.map((name, index) => [name, index]));
  return Object.freeze({ ...values, [DESCRIPTION]: { names } }) as Enumeration<Name>;
}

export const nameOf = <Name extends string>(type: Enumeration<Name>, value: number): Name | undefined =>
  type[DESCRIPTION].names[value];
