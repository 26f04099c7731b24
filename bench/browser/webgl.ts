// Plays a scene on WebGL 2: one pipeline, float vertices and no textures. The picture is drawn into a framebuffer
// object with no multisampling and is never composited, so WebGL does no more work than lapilli.
import type { GraphicsScenePipeline, Scene, SceneCommand, SceneShader } from '../peers/scene.ts';
import type { Renderer } from './renderer.ts';

type Gl = WebGL2RenderingContext;

/** Push constants become one array of vectors, so that setting them all is one call. */
function toUniformArray(members: string): string {
  let vectors = 0;
  const take = (count: number) => Array.from({ length: count }, () => `push[${vectors++}]`).join(', ');
  const names = [...members.matchAll(/(mat4|vec4) (\w+);/g)].map(
    ([, type, name]) => `#define ${name} ${type}(${take(type === 'mat4' ? 4 : 1)})\n`,
  );
  return `uniform vec4 push[${vectors}];\n${names.join('')}`;
}

/** GLSL ES matches varyings by name, and refuses locations on them. */
function toGlslEs(source: SceneShader | undefined, varying: 'in' | 'out'): string {
  const body = String(source)
    .replace(/layout\(push_constant\) uniform \w+ \{(.*?)\};/, (_, members: string) => toUniformArray(members))
    .replaceAll(new RegExp(`layout\\(location=\\d+\\) (?=${varying} )`, 'g'), '')
    .replaceAll('gl_VertexIndex', 'gl_VertexID');
  return `#version 300 es\nprecision highp float;\n${body}`;
}

function usePipeline(gl: Gl, pipeline: GraphicsScenePipeline): WebGLProgram {
  const program = gl.createProgram();
  const attach = (stage: number, source: string) => {
    const shader = gl.createShader(stage)!;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(String(gl.getShaderInfoLog(shader)));
    gl.attachShader(program, shader);
  };
  attach(gl.VERTEX_SHADER, toGlslEs(pipeline.vert, 'out'));
  attach(gl.FRAGMENT_SHADER, toGlslEs(pipeline.frag, 'in'));
  gl.linkProgram(program);
  gl.useProgram(program);
  if (pipeline.depth) gl.enable(gl.DEPTH_TEST);
  if (pipeline.cullMode === 'back') gl.enable(gl.CULL_FACE);
  // The rows are the same, but WebGL takes the first for the bottom, which mirrors every triangle.
  gl.frontFace(gl.CW);
  gl.disable(gl.DITHER);
  return program;
}

function bindTargets(gl: Gl, width: number, height: number, hasDepth: boolean): void {
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  const attach = (attachment: number, format: number) => {
    const storage = gl.createRenderbuffer();
    gl.bindRenderbuffer(gl.RENDERBUFFER, storage);
    gl.renderbufferStorage(gl.RENDERBUFFER, format, width, height);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, storage);
  };
  attach(gl.COLOR_ATTACHMENT0, gl.RGBA8);
  if (hasDepth) attach(gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT32F);
  gl.viewport(0, 0, width, height);
  gl.clearColor(0, 0, 0, 1);
}

export function loadIntoWebGl(scene: Scene): Renderer {
  const gl = new OffscreenCanvas(1, 1).getContext('webgl2', { antialias: false });
  if (!gl) throw new Error('This browser gives no WebGL 2 context.');
  const pipeline = Object.values(scene.pipelines!)[0] as GraphicsScenePipeline;
  const { width, height = 1 } = scene.images![String(scene.output)]!;
  const push = gl.getUniformLocation(usePipeline(gl, pipeline), 'push');
  bindTargets(gl, width, height, pipeline.depth !== undefined);

  const upload = (target: number, name: unknown) => {
    gl.bindBuffer(target, gl.createBuffer());
    gl.bufferData(target, scene.buffers![String(name)]!, gl.STATIC_DRAW);
  };
  // Bindings are made once, here; the rest is repeated in every frame.
  const steps = scene.commands.flatMap(([name, first, second]: SceneCommand): (() => void)[] => {
    switch (name) {
      case 'bindPipeline':
        return [];
      case 'bindIndexBuffer':
        upload(gl.ELEMENT_ARRAY_BUFFER, first);
        return [];
      case 'bindVertexBuffer': {
        upload(gl.ARRAY_BUFFER, second);
        const { stride, attributes } = pipeline.buffers![Number(first)]!;
        for (const { location, offset, format } of attributes) {
          gl.enableVertexAttribArray(location);
          gl.vertexAttribPointer(location, Number(format.split('x')[1] ?? 1), gl.FLOAT, false, stride, offset);
        }
        return [];
      }
      case 'pushConstants': {
        const floats = new Float32Array(first as number[]);
        return [() => gl.uniform4fv(push, floats)];
      }
      case 'draw':
        return [() => gl.drawArrays(gl.TRIANGLES, 0, first as number)];
      case 'drawIndexed':
        return [() => gl.drawElements(gl.TRIANGLES, first as number, gl.UNSIGNED_INT, 0)];
      default:
        throw new Error(`The WebGL player has no ${name} command.`);
    }
  });

  const readCorner = (columns: number, rows: number) => {
    const pixels = new Uint8Array(columns * rows * 4);
    gl.readPixels(0, 0, columns, rows, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return pixels;
  };
  return {
    name: gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER),
    frame() {
      gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
      for (const step of steps) step();
      // Chromium's finish() does not wait, but reading a pixel does.
      readCorner(1, 1);
    },
    read: () => readCorner(width, height),
  };
}
