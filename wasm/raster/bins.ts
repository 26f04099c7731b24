// What geometry jobs hand to tiles. Each job bins its own triangles, so a tile gets them in order by visiting the jobs
// in order, and no two threads ever append to one list.

/** A triangle whose box has more tiles is listed once, for every tile to test, which bounds the size of the lists. */
export const MAX_LISTED_TILES = 16;

export const WIDE_BYTES = 32;

/** A stretch of a job's triangles, and for each tile in their box a copy of those that reach it. */
@unmanaged
export class Bins {
  next: usize = 0;
  box: u32 = 0;
  /** A u32 per tile of `box`, row by row, and one more: where its list starts in `lists`, in bytes. */
  starts: usize = 0;
  lists: usize = 0;
  /** The triangles that are in no list. */
  wide: usize = 0;
  wideEnd: usize = 0;
  /** If there are any of those, a u16 for each entry of `lists`: its triangle's place in the stretch. */
  numbers: usize = 0;
}

@unmanaged
export class WideTriangle {
  triangle: v128 = i32x4.splat(0);
  box: u32 = 0;
  /** Its place in the stretch. */
  number: u32 = 0;
}

@unmanaged
export class JobResult {
  /** Of all its bins. */
  box: u32 = 0;
  first: usize = 0;
}

// A box is four bytes: the first column and row of tiles, then the last.

export const EMPTY_BOX: u32 = 0x0000ffff;

/** @inline */
export function firstColumnOf(box: u32): i32 {
  return box & 255;
}

/** @inline */
export function firstRowOf(box: u32): i32 {
  return (box >> 8) & 255;
}

/** @inline */
export function lastColumnOf(box: u32): i32 {
  return (box >> 16) & 255;
}

/** @inline */
export function lastRowOf(box: u32): i32 {
  return box >> 24;
}

/** @inline */
export function columnsOf(box: u32): i32 {
  return lastColumnOf(box) - firstColumnOf(box) + 1;
}

/** @inline */
export function tilesOf(box: u32): i32 {
  return columnsOf(box) * (lastRowOf(box) - firstRowOf(box) + 1);
}

/** @inline */
export function boxHolds(box: u32, column: i32, row: i32): bool {
  const margins =
    (column - firstColumnOf(box)) | (row - firstRowOf(box)) | (lastColumnOf(box) - column) | (lastRowOf(box) - row);
  return margins >= 0;
}

/** The tile's number among those of the box. @inline */
export function indexInBox(box: u32, column: i32, row: i32): i32 {
  return (row - firstRowOf(box)) * columnsOf(box) + column - firstColumnOf(box);
}

/** The union of the boxes in each lane. @inline */
export function uniteBoxes(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(i8x16.min_u(a, b), i8x16.max_u(a, b), 0, 9, 2, 11, 4, 13, 6, 15);
}
