// The glslang on npm turns two ordinary pieces of GLSL into invalid SPIR-V. This mends them.

const HEADER_WORDS = 5;
const Op = {
  TypeInt: 21,
  TypeVector: 23,
  TypeArray: 28,
  SpecConstantOp: 52,
  CompositeExtract: 81,
  CopyObject: 83,
  Select: 169,
} as const;

/** The opcode, then the operands. */
type Instruction = [opcode: number, first: number, second: number, ...rest: number[]];

export function repair(words: Uint32Array): Uint32Array {
  const instructions: Instruction[] = [];
  for (let at = HEADER_WORDS; at < words.length; at += words[at]! >>> 16) {
    instructions.push([words[at]! & 0xffff, ...words.subarray(at + 1, at + (words[at]! >>> 16))] as Instruction);
  }
  const extracts = new Map(
    instructions.filter(([opcode]) => opcode === Op.CompositeExtract).map((each) => [each[2], each]),
  );
  const integerTypes = new Set<number>();
  const hoisted = new Set<Instruction>();
  const repaired = [...words.subarray(0, HEADER_WORDS)];
  const append = (opcode: number, ...operands: number[]) =>
    repaired.push(((operands.length + 1) << 16) | opcode, ...operands);

  for (const instruction of instructions) {
    const [opcode, first, second, third] = instruction;
    const extract = extracts.get(third!);
    if (opcode === Op.TypeInt || (opcode === Op.TypeVector && integerTypes.has(second))) integerTypes.add(first);
    if (opcode === Op.TypeArray && extract && !hoisted.has(extract)) {
      // `shared float a[gl_WorkGroupSize.x]` with `local_size_x_id`: the length is computed inside a function.
      const [, type, result, ...operands] = extract;
      append(Op.SpecConstantOp, type, result, Op.CompositeExtract, ...operands);
      hoisted.add(extract);
    }
    if (opcode === Op.Select && extract && integerTypes.has(extract[1])) {
      // A struct with a bool, copied between two layouts: the stored integer is taken for a condition.
      append(Op.CopyObject, first, second, third!);
    } else if (!hoisted.has(instruction)) append(...instruction);
  }
  return Uint32Array.from(repaired);
}
