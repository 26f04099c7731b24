// Records each frame on four threads, with two frames in flight. The threads run recording-job.js.
import { createDevice } from 'lapilli';
import { createRecorders } from 'lapilli/recorders';

const [ROWS, COLUMNS, FRAMES] = [16, 1000, 10];
const device = await createDevice();
const table = device.createBuffer({ size: ROWS * COLUMNS * 4 });

const recorders = await createRecorders(device, {
  module: new URL('./recording-job.js', import.meta.url),
  threads: 4,
  framesInFlight: 2,
  data: { table: table.handle, columns: COLUMNS },
});
const flights = Array.from({ length: recorders.framesInFlight }, () => ({
  primary: device.createCommandPool({ resetCommandBuffer: true }).allocate(),
  fence: device.createFence({ signaled: true }),
}));
const rows = Array.from({ length: ROWS }, (_, row) => row);

for (let frame = 1; frame <= FRAMES; frame++) {
  const { primary, fence } = flights[frame % flights.length];
  await fence.wait();
  fence.reset();
  const secondaries = await recorders.record(rows, { frameData: frame });
  primary.begin({ oneTimeSubmit: true });
  primary.pipelineBarrier();
  primary.executeCommands(secondaries);
  primary.end();
  device.queue.submit({ commandBuffers: [primary] }, fence);
}
await device.waitIdle();

const cells = new Uint32Array(table.bytes.buffer, table.bytes.byteOffset, ROWS * COLUMNS);
console.log(
  `${cells.length} commands a frame on ${recorders.threads} threads; the sum is ${cells.reduce((a, b) => a + b)}`,
);
