// A tiny render target whose picture is text, and a pipeline that paints it one colour.
import { glsl } from '../support/glsl.ts';
import { run } from './kit.ts';

export const COLORS = {
  '.': [0, 0, 0, 1],
  R: [1, 0, 0, 1],
  G: [0, 1, 0, 1],
  B: [0, 0, 1, 1],
  Y: [1, 1, 0, 1],
  W: [1, 1, 1, 1],
};

const PUSH = 'layout(push_constant) uniform P { vec4 color; vec4 edges; float depth; };';

/** Two triangles for each six vertices. Each instance is one width further right. */
const VERTEX = glsl(
  'vertex',
  `${PUSH}
  void main() {
    int corner = int[](0, 1, 2, 2, 1, 3)[gl_VertexIndex % 6];
    vec2 at = mix(edges.xy, edges.zw, vec2(corner & 1, corner >> 1));
    at.x += float(gl_InstanceIndex) * (edges.z - edges.x);
    gl_Position = vec4(at * 2. - 1., depth, 1);
  }`,
);
const FRAGMENT = glsl('fragment', `${PUSH} layout(location = 0) out vec4 result; void main() { result = color; }`);

/** Push constants that paint from (left, top) to (right, bottom), as fractions of the viewport. */
export const paint = (color: string, [left, top, right, bottom] = [0, 0, 1, 1], depth = 0.5) =>
  Float32Array.of(...COLORS[color], left, top, right, bottom, depth);

export function pictureOf(image, options = {}): string[] {
  const texels = image.read(options);
  const letterAt = (pixel: number) =>
    Object.keys(COLORS).find((letter) => COLORS[letter].every((part, i) => texels[4 * pixel + i] === 255 * part)) ??
    '?';
  return Array.from({ length: image.height }, (_, y) =>
    Array.from({ length: image.width }, (_, x) => letterAt(y * image.width + x)).join(''),
  );
}

export async function createCanvas(
  device,
  { width = 4, height = 2, depth = '', subpasses = undefined, ...image } = {},
) {
  const formats = depth ? ['rgba8unorm', depth] : ['rgba8unorm'];
  const attachments = formats.map((format) => device.createImage({ format, width, height, ...image }));
  const renderPass = device.createRenderPass({ attachments: formats.map((format) => ({ format })), subpasses });
  const framebuffer = device.createFramebuffer({ renderPass, attachments });
  const createPipeline = ({ vertex = {}, fragment = {}, ...state } = {}) =>
    device.createGraphicsPipeline({
      renderPass,
      vertex: { shader: device.createShaderModule(VERTEX), ...vertex },
      fragment: { shader: device.createShaderModule(FRAGMENT), ...fragment },
      ...state,
    });
  const pipeline = await createPipeline();

  const canvas = {
    image: attachments[0],
    renderPass,
    framebuffer,
    pipeline,
    createPipeline,
    picture: (options = {}) => pictureOf(attachments[0], options),
    /** The options that begin a secondary inside the pass. */
    inside: (inheritance = {}) => ({ renderPassContinue: true, inheritance: { renderPass, ...inheritance } }),
    begin(commands, options = {}) {
      const clearValues = [COLORS['.'], { depth: 1, stencil: 0 }];
      commands.beginRenderPass({ renderPass, framebuffer, clearValues, ...options });
    },
    cover(commands) {
      commands.setViewport(0, 0, width, height);
      commands.setScissor(0, 0, width, height);
    },
    /** Binds and pushes what a draw needs, but for the viewport and scissor. */
    prepare(commands, ...constants: Parameters<typeof paint>) {
      commands.bindPipeline(pipeline);
      commands.pushConstants(paint(...constants));
    },
    fill(commands, ...constants: Parameters<typeof paint>) {
      canvas.prepare(commands, ...constants);
      commands.draw(6);
    },
    /** Runs `commands` inside the pass, with the whole viewport and scissor set, and gives the picture. */
    async render(commands, options = {}) {
      await run(device, (primary) => {
        canvas.cover(primary);
        canvas.begin(primary, options);
        commands(primary);
        primary.endRenderPass();
      });
      return canvas.picture();
    },
  };
  return canvas;
}
