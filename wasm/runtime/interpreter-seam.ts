export function executeCommandBuffer(_interpreter: usize, _commandBuffer: usize, _deviceMask: u32): usize {
  return unreachable();
}

export function retireCommandBuffer(_commandBuffer: usize): void {
  unreachable();
}
