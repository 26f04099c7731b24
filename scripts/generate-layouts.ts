// Writes the AssemblyScript twin of every file in engine/layout/, so that no offset or opcode is typed twice.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { type AnyStruct, DESCRIPTION, type PlacedField, sizeOf } from '../engine/layout/define.ts';

const SOURCE = new URL('../engine/layout/', import.meta.url);
const OUTPUT = new URL('../wasm/generated/', import.meta.url);

type Described = AnyStruct | { readonly [DESCRIPTION]: { readonly names: readonly string[] } };
type StructNamer = (type: AnyStruct) => string;

const isDescribed = (value: unknown): value is Described =>
  typeof value === 'object' && value !== null && DESCRIPTION in value;
const pascalCase = (name: string) => name.replace(/(?:^|-)(.)/g, (_, letter: string) => letter.toUpperCase());

function accessors({ name, offset, element, length }: PlacedField, nameStruct: StructNamer): string[] {
  const item = `this.address + <usize>index * ${sizeOf(element)}`;
  const address = `get ${name}Address(): usize { return this.address + ${offset}; }`;
  if (typeof element !== 'string') {
    const type = nameStruct(element);
    return length === undefined
      ? [address, `get ${name}(): ${type} { return ${type}.at(this.address + ${offset}); }`]
      : [address, `${name}(index: u32): ${type} { return ${type}.at(${item} + ${offset}); }`];
  }
  if (length === undefined) {
    return [
      address,
      `get ${name}(): ${element} { return load<${element}>(this.address, ${offset}); }`,
      `set ${name}(value: ${element}) { store<${element}>(this.address, value, ${offset}); }`,
    ];
  }
  return [
    address,
    `${name}(index: u32): ${element} { return load<${element}>(${item}, ${offset}); }`,
    `set${pascalCase(name)}(index: u32, value: ${element}): void { store<${element}>(${item}, value, ${offset}); }`,
  ];
}

function declaration(name: string, value: unknown, nameStruct: StructNamer): string[] {
  if (typeof value === 'number') return [`export const ${name}${value >= 2 ** 31 ? ': u32' : ''} = ${value};`];
  if (!isDescribed(value)) return [];
  if (!('SIZE' in value))
    return [`export const enum ${name} { ${value[DESCRIPTION].names.map(pascalCase).join(', ')} }`];
  const members = [
    `static readonly SIZE: u32 = ${value.SIZE};`,
    `static at(address: usize): ${name} { return changetype<${name}>(address); }`,
    'get address(): usize { return changetype<usize>(this); }',
    ...value[DESCRIPTION].fields.flatMap((field) => accessors(field, nameStruct)),
  ];
  return [`@unmanaged export class ${name} {`, ...members.map((member) => `  @inline ${member}`), '}'];
}

export async function generateLayouts(): Promise<void> {
  const files = readdirSync(SOURCE).filter((file) => file !== 'define.ts');
  const modules = new Map<string, [string, unknown][]>();
  const homes = new Map<unknown, { file: string; name: string }>();
  for (const file of files) {
    const exported = Object.entries(await import(new URL(file, SOURCE).href));
    modules.set(file, exported);
    for (const [name, value] of exported) if (isDescribed(value)) homes.set(value, { file, name });
  }
  rmSync(OUTPUT, { recursive: true, force: true });
  mkdirSync(OUTPUT, { recursive: true });
  for (const [file, exported] of modules) {
    const imports = new Set<string>();
    const nameStruct: StructNamer = (type) => {
      const home = homes.get(type);
      if (!home) throw new Error(`engine/layout/${file} nests a struct that no layout file exports.`);
      if (home.file !== file) imports.add(`import { ${home.name} } from './${home.file.replace(/\.ts$/, '')}';`);
      return home.name;
    };
    const lines = exported.flatMap(([name, value]) => declaration(name, value, nameStruct));
    writeFileSync(
      new URL(file, OUTPUT),
      [`// Generated from engine/layout/${file}.`, ...imports, ...lines, ''].join('\n'),
    );
  }
}
