// The heap is a run of pages. A large block is whole pages; a small one is a run of granules inside a page.
import { aligned, CACHE_LINE, struct } from './define.ts';

export const PAGE_BYTES = 4096;
/** The alignment and the smallest size of a block. A page has 64, so that one word maps them. */
export const GRANULE_BYTES = 64;
/** Small blocks share pages with others of about their size: up to 1, 2, 4, 8, 16 or 32 granules. */
export const SIZE_CLASSES = 6;

export const Page = struct({
  /** Which granules are taken. Zero means that the page is not divided: it is free, or part of a large block. */
  granules: 'u64',
  /** Divided: which granules end a block. The first page of a large block: its length in pages. */
  ends: 'u64',
});

export const Heap = struct({
  start: 'usize',
  pageCount: 'u32',
  /** The length of each bitmap. The bits of `takenPages` past the last page are set. */
  bitmapBytes: 'u32',
  /** One `Page` each. */
  pages: 'usize',
  /** One bit for each page that is taken. */
  takenPages: 'usize',
  /** For each size class, one bit for each page that may have room. Only a hint. */
  roomyPages: 'usize',
  usedGranules: aligned(CACHE_LINE, 'u32'),
  /** Pages from this one on have never been handed out, so they are still zero. */
  firstFreshPage: 'u32',
  /** For fault injection. When it is n > 0, the n-th allocation from now fails. */
  failureCountdown: 'u32',
});
