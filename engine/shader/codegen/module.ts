// Wraps function bodies in a WebAssembly module, and collects the read-only data that they share.
import { Bytes } from './bytes.ts';
import { ValueType } from './opcodes.ts';

/** Indices of the imports. */
export const Imported = { poll: 0, dataGlobal: 0, stackGlobal: 1 } as const;

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const Kind = { function: 0, memory: 2, global: 3 } as const;
const FUNCTION_TYPE = 0x60;
const SHARED_WITH_MAXIMUM = 3;
const FUNCTION_NAMES = 1;

export interface EncodedFunction {
  readonly name: string;
  readonly paramCount: number;
  readonly body: Uint8Array;
}

export class DataPool {
  readonly bytes = new Bytes();
  private readonly offsets = new Map<Uint32Array, number>();

  /** The table's offset, a multiple of 16. */
  add(words: Uint32Array): number {
    let offset = this.offsets.get(words);
    if (offset === undefined) {
      while (this.bytes.length % 16 !== 0) this.bytes.byte(0);
      offset = this.bytes.length;
      this.bytes.append(new Uint8Array(words.buffer, words.byteOffset, words.byteLength));
      this.offsets.set(words, offset);
    }
    return offset;
  }
}

const ascii = (text: string) => Array.from(text, (letter) => letter.charCodeAt(0));

function list<Item>(items: readonly Item[], write: (out: Bytes, item: Item, index: number) => unknown): Uint8Array {
  const out = new Bytes().unsigned(items.length);
  items.forEach((item, index) => void write(out, item, index));
  return out.view();
}

export function encodeModule(functions: readonly EncodedFunction[]): Uint8Array {
  const module = new Bytes().append(HEADER);
  const section = (id: number, content: Uint8Array) => module.byte(id).sized(content);
  const i32s = (count: number) => new Uint8Array(count).fill(ValueType.i32);
  // Poll is function 0 and has type 0; each function after it has the type of its own index.
  const signatures = [[0, 0] as const, ...functions.map(({ paramCount }) => [paramCount, 1] as const)];
  const imports: [string, number[]][] = [
    ['poll', [Kind.function, 0]],
    ['memory', [Kind.memory, SHARED_WITH_MAXIMUM, 1, ...new Bytes(3).unsigned(65536).view()]],
    ['data', [Kind.global, ValueType.i32, 0]],
    ['stack', [Kind.global, ValueType.i32, 0]],
  ];
  const names = list(functions, (out, { name }, index) => out.unsigned(index + 1).sized(ascii(name)));

  section(
    Section.type,
    list(signatures, (out, [params, results]) => out.byte(FUNCTION_TYPE).sized(i32s(params)).sized(i32s(results))),
  );
  section(
    Section.import,
    list(imports, (out, [name, type]) => out.sized(ascii('env')).sized(ascii(name)).append(type)),
  );
  section(
    Section.function,
    list(functions, (out, _, index) => out.unsigned(index + 1)),
  );
  section(
    Section.export,
    list(functions, (out, { name }, index) =>
      out
        .sized(ascii(name))
        .byte(Kind.function)
        .unsigned(index + 1),
    ),
  );
  section(
    Section.code,
    list(functions, (out, { body }) => out.sized(body)),
  );
  section(Section.custom, new Bytes().sized(ascii('name')).byte(FUNCTION_NAMES).sized(names).view());
  return module.view();
}
