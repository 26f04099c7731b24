import { ZERO_PAGE_BYTES } from './generated/program';

export function heapStart(): usize {
  return ZERO_PAGE_BYTES;
}
