export function record(commands, value, { device, frameData, jobIndex }) {
  commands.fillBuffer(device.get(frameData), value, jobIndex * 4, 4);
}
