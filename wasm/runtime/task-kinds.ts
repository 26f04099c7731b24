export function runTask(_kind: u32, _argument: usize, _index: u32): void {
  unreachable();
}
