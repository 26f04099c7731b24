// Type-checked, never run: right uses compile, and wrong ones do not.
import { type Buffer, type CommandBuffer, createDevice, type Handle, ValidationError } from 'lapilli';
import { compileGlsl } from 'lapilli/glsl';
import { createGltfRenderer, encodePng } from 'lapilli/gltf';
import { createRecorders, type RecordContext, serveRecorder } from 'lapilli/recorders';
import 'lapilli/strategies';

await using device = await createDevice({ threads: 1 });
using buffer = device.createBuffer({ size: 4 });
device.createShaderModule(await compileGlsl('', 'compute'));
export const vuid: string | undefined = new ValidationError('').vuid;

const recorders = await createRecorders<number, Handle<Buffer>>(device, { module: './record.js' });
export const secondaries: CommandBuffer[] = await recorders.record([1], { frameData: buffer.handle });
serveRecorder({
  record(commands: CommandBuffer, job: number, { device, frameData }: RecordContext<undefined, Handle<Buffer>>) {
    commands.fillBuffer(device.get(frameData), job);
  },
});

await using model = await createGltfRenderer(device).load(new Uint8Array());
export const png: Uint8Array = await encodePng(await model.render({ camera: { azimuth: 90 } }));

// @ts-expect-error Jobs are typed.
await recorders.record(['one']);
// @ts-expect-error Formats are checked.
device.createImage({ format: 'rgba9unorm', width: 1, height: 1 });
// @ts-expect-error A handle knows what it names.
device.get(buffer.handle).wait();
// @ts-expect-error Internals are not declared.
buffer.address;
