// Inside a render pass, a job paints one pixel of a row; outside one, it records a barrier.
export function record(commands, { x, red }) {
  if (x === undefined) return commands.pipelineBarrier();
  commands.clearAttachments([{ colorAttachment: 0, value: [red / 255, 0, 0, 1] }], [{ x, y: 0, width: 1, height: 1 }]);
}
