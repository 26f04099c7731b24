// What the scene keeps for the life of the device, whatever the size of the picture.
import type { Buffer, Device, GraphicsPipelineOptions, Image, ShaderStage } from 'lapilli';
import { compileGlsl } from 'lapilli/glsl';
import { SHADOW_VERTEX, SKY_FRAGMENT, SKY_VERTEX, STONE_FRAGMENT, STONE_VERTEX } from './shaders.ts';
import { buildShapes, VERTEX_BYTES } from './shapes.ts';
import { buildTexture, TEXTURE_SIZE } from './texture.ts';

const SHADOW_SIZE = 1024;

function upload(device: Device, label: string, data: ArrayBufferView): Buffer {
  const buffer = device.createBuffer({ label, size: data.byteLength });
  buffer.write(data);
  return buffer;
}

async function createGrain(device: Device): Promise<Image> {
  const size = { width: TEXTURE_SIZE, height: TEXTURE_SIZE };
  const image = device.createImage({ label: 'grain', format: 'rgba8unorm', ...size, mipLevels: 'all' });
  image.write(buildTexture());
  const pool = device.createCommandPool();
  const commands = pool.allocate();
  commands.begin();
  commands.generateMipmaps(image);
  commands.end();
  device.queue.submit({ commandBuffers: [commands] });
  await device.queue.waitIdle();
  pool.destroy();
  return image;
}

export async function createAssets(device: Device) {
  const shadowPass = device.createRenderPass({ label: 'shadow', attachments: [{ format: 'depth32float' }] });
  const mainPass = device.createRenderPass({
    label: 'main',
    attachments: [
      { format: 'rgba8unorm', samples: 4, storeOp: 'dont-care' },
      { format: 'depth32float', samples: 4, storeOp: 'dont-care' },
      { format: 'rgba8unorm', loadOp: 'dont-care' },
    ],
    subpasses: [{ color: [0], depthStencil: 1, resolve: [2] }],
  });

  const load = async (source: string, stage: ShaderStage) =>
    device.createShaderModule(await compileGlsl(source, stage));
  const attributes = [
    { location: 0, offset: 0, format: 'float32x3' },
    { location: 1, offset: 12, format: 'float32x3' },
  ] as const;
  const buffers = [{ stride: VERTEX_BYTES, attributes }];
  const solid = { cullMode: 'back', depth: { compare: 'less', write: true } } as const;
  const [vertex, fragment] = [await load(STONE_VERTEX, 'vertex'), await load(STONE_FRAGMENT, 'fragment')];
  const stone = (MIRRORED: boolean): GraphicsPipelineOptions => ({
    ...solid,
    renderPass: mainPass,
    vertex: { shader: vertex, buffers, constants: { MIRRORED } },
    fragment: { shader: fragment, constants: { MIRRORED } },
    frontFace: MIRRORED ? 'cw' : 'ccw',
  });
  const pipelines = {
    shadow: await device.createGraphicsPipeline({
      ...solid,
      label: 'shadow',
      renderPass: shadowPass,
      vertex: { shader: await load(SHADOW_VERTEX, 'vertex'), buffers },
    }),
    stones: await device.createGraphicsPipeline({ label: 'stones', ...stone(false) }),
    reflection: await device.createGraphicsPipeline({ label: 'reflection', ...stone(true) }),
    sky: await device.createGraphicsPipeline({
      label: 'sky',
      renderPass: mainPass,
      vertex: { shader: await load(SKY_VERTEX, 'vertex') },
      fragment: { shader: await load(SKY_FRAGMENT, 'fragment') },
      depth: { compare: 'less-equal', write: false },
    }),
  };

  const { vertices, indices, ranges } = buildShapes();
  const shadowMap = device.createImage({
    label: 'shadow',
    format: 'depth32float',
    width: SHADOW_SIZE,
    height: SHADOW_SIZE,
  });
  const linear = { magFilter: 'linear', minFilter: 'linear' } as const;
  const wrapping = (mode: 'repeat' | 'clamp-to-edge') => ({ addressModeU: mode, addressModeV: mode });
  return {
    shadowPass,
    mainPass,
    pipelines,
    ranges,
    vertices: upload(device, 'vertices', vertices),
    indices: upload(device, 'indices', indices),
    shadowFramebuffer: device.createFramebuffer({ renderPass: shadowPass, attachments: [shadowMap] }),
    grain: {
      image: await createGrain(device),
      sampler: device.createSampler({ ...linear, ...wrapping('repeat'), mipmapFilter: 'linear' }),
    },
    shadow: {
      image: shadowMap,
      sampler: device.createSampler({ ...linear, ...wrapping('clamp-to-edge'), compare: 'less-equal' }),
    },
  };
}

export type Assets = Awaited<ReturnType<typeof createAssets>>;
