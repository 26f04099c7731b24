/** Address ranges that do not overlap, in order. */
export class RangeSet {
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];

  add(start: number, end: number): void {
    const index = this.firstEndingAfter(start);
    this.starts.splice(index, 0, start);
    this.ends.splice(index, 0, end);
  }

  /** `start` must be the start of a range. */
  delete(start: number): void {
    const index = this.firstEndingAfter(start);
    this.starts.splice(index, 1);
    this.ends.splice(index, 1);
  }

  /** Empties the set, and gives what it held. */
  drain(): { starts: number[]; ends: number[] } {
    return { starts: this.starts.splice(0), ends: this.ends.splice(0) };
  }

  /** Where the range that starts exactly at `start` ends. */
  endOf(start: number): number | undefined {
    const index = this.firstEndingAfter(start);
    return this.starts[index] === start ? this.ends[index] : undefined;
  }

  overlaps(start: number, end: number): boolean {
    const index = this.firstEndingAfter(start);
    return index < this.starts.length && this.starts[index]! < end;
  }

  /** Whether one range covers all of the given one. */
  covers(start: number, end: number): boolean {
    const index = this.firstEndingAfter(start);
    return index < this.starts.length && this.starts[index]! <= start && end <= this.ends[index]!;
  }

  private firstEndingAfter(address: number): number {
    let low = 0;
    let high = this.ends.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.ends[middle]! > address) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
