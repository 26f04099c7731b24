// The WebAssembly instructions in use. A prefixed one is its prefix byte times 256 plus its number.

export const ValueType = { i32: 0x7f, v128: 0x7b } as const;
export type ValueType = keyof typeof ValueType;

export const Core = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  return: 0x0f,
  call: 0x10,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
} as const;

export const I32 = {
  load: 0x28,
  load8: 0x2d,
  load16: 0x2f,
  store: 0x36,
  store8: 0x3a,
  store16: 0x3b,
  const: 0x41,
  eqz: 0x45,
  eq: 0x46,
  ne: 0x47,
  lt: 0x48,
  ltU: 0x49,
  gt: 0x4a,
  gtU: 0x4b,
  clz: 0x67,
  ctz: 0x68,
  popcnt: 0x69,
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  divU: 0x6e,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shl: 0x74,
  shr: 0x75,
  shrU: 0x76,
  wrap: 0xa7,
} as const;

export const I64 = { const: 0x42, ltU: 0x54, add: 0x7c, mul: 0x7e, shrU: 0x88, extend: 0xac, extendU: 0xad } as const;

export const Atomic = {
  load: 0xfe10,
  add: 0xfe1e,
  sub: 0xfe25,
  and: 0xfe2c,
  or: 0xfe33,
  xor: 0xfe3a,
  exchange: 0xfe41,
  compareExchange: 0xfe48,
} as const;

export const V128 = {
  load: 0xfd00,
  load32Splat: 0xfd09,
  store: 0xfd0b,
  const: 0xfd0c,
  shuffle: 0xfd0d,
  swizzle: 0xfd0e,
  not: 0xfd4d,
  and: 0xfd4e,
  andNot: 0xfd4f,
  or: 0xfd50,
  xor: 0xfd51,
  bitselect: 0xfd52,
  load8Lane: 0xfd54,
  load16Lane: 0xfd55,
  load32Lane: 0xfd56,
  load64Lane: 0xfd57,
  store8Lane: 0xfd58,
  store16Lane: 0xfd59,
  store32Lane: 0xfd5a,
  store64Lane: 0xfd5b,
  load32Zero: 0xfd5c,
  load64Zero: 0xfd5d,
} as const;

export const I8x16 = { addSaturateU: 0xfd70, subSaturateU: 0xfd73, averageU: 0xfd7b } as const;

export const I16x8 = {
  mulQ15: 0xfd82,
  shl: 0xfd8b,
  shr: 0xfd8c,
  shrU: 0xfd8d,
  add: 0xfd8e,
  addSaturateU: 0xfd90,
  subSaturateU: 0xfd93,
  sub: 0xfd91,
  mul: 0xfd95,
  minU: 0xfd97,
  maxU: 0xfd99,
} as const;

export const I32x4 = {
  splat: 0xfd11,
  extractLane: 0xfd1b,
  replaceLane: 0xfd1c,
  eq: 0xfd37,
  lt: 0xfd39,
  ltU: 0xfd3a,
  geU: 0xfd40,
  abs: 0xfda0,
  bitmask: 0xfda4,
  shl: 0xfdab,
  shr: 0xfdac,
  shrU: 0xfdad,
  add: 0xfdae,
  sub: 0xfdb1,
  mul: 0xfdb5,
  min: 0xfdb6,
  minU: 0xfdb7,
  max: 0xfdb8,
  maxU: 0xfdb9,
  dot16: 0xfdba,
  fromF32: 0xfdf8,
  fromF32U: 0xfdf9,
  fromF64: 0xfdfc,
  fromF64U: 0xfdfd,
} as const;

export const I64x2 = { mulLow: 0xfddc, mulHigh: 0xfddd, mulLowU: 0xfdde, mulHighU: 0xfddf } as const;

export const F32x4 = {
  eq: 0xfd41,
  lt: 0xfd43,
  le: 0xfd45,
  ceil: 0xfd67,
  floor: 0xfd68,
  trunc: 0xfd69,
  nearest: 0xfd6a,
  sqrt: 0xfde3,
  add: 0xfde4,
  sub: 0xfde5,
  mul: 0xfde6,
  div: 0xfde7,
  pmin: 0xfdea,
  pmax: 0xfdeb,
  fromI32: 0xfdfa,
  fromI32U: 0xfdfb,
} as const;

export const F64x2 = { div: 0xfdf3, fromLowI32: 0xfdfe, fromLowI32U: 0xfdff } as const;
