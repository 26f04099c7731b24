// Spells out a scene's shorthands and compiles its shaders, so that each runner has one form to read.
import type { ClearValue, Format, ShaderStage, SubpassOptions } from 'lapilli';
import { compileGlsl } from 'lapilli/glsl';
import { mapValues } from './kit.ts';
import type { Scene, SceneAttachment, SceneOutput, ScenePass, ScenePipeline, SceneShader } from './scene.ts';

export interface PreparedPass extends ScenePass {
  attachments: readonly (SceneAttachment & { clear: ClearValue })[];
  subpasses: readonly SubpassOptions[];
}

/** Its shaders are SPIR-V, and its graphics pipelines have `pass` and `targets`. */
export interface PreparedScene
  extends Required<Pick<Scene, 'buffers' | 'images' | 'views' | 'pipelines' | 'commands'>> {
  passes: Record<string, PreparedPass>;
  outputs: readonly SceneOutput[];
}

const ONLY_PASS = 'main';

export async function prepareScene(scene: Scene): Promise<PreparedScene> {
  const { buffers = {}, images = {}, views = {}, attachments, subpasses, compare, tolerance, outliers } = scene;
  const formatOf = (name: string) => views[name]?.format ?? images[views[name]?.image ?? name]!.format;
  const passes = attachments ? { [ONLY_PASS]: { attachments, subpasses } } : (scene.passes ?? {});
  const pipelines: PreparedScene['pipelines'] = {};
  for (const [name, pipeline] of Object.entries(scene.pipelines ?? {})) {
    pipelines[name] = await preparePipeline(pipeline, name, Object.keys(passes)[0]);
  }
  return {
    buffers,
    images: mapValues(images, (image) => ({ mipLevels: image.levels?.length ?? 1, ...image })),
    views,
    passes: mapValues(passes, (pass) => preparePass(pass, formatOf)),
    pipelines,
    commands: attachments ? [['beginRenderPass', ONLY_PASS], ...scene.commands, ['endRenderPass']] : scene.commands,
    outputs: [scene.output].flat().map((output) => ({
      ...{ compare, tolerance, outliers },
      ...(typeof output === 'string' ? { name: output } : output),
    })),
  };
}

function preparePass(pass: ScenePass, formatOf: (image: string) => Format): PreparedPass {
  const given = pass.attachments.map((attachment) =>
    typeof attachment === 'string' ? { image: attachment } : attachment,
  );
  const holdsColor = (index: number) => !/^(depth|stencil)/.test(formatOf(given[index]!.image));
  const indices = [...given.keys()];
  return {
    ...pass,
    attachments: given.map((attachment, index) => ({
      clear: holdsColor(index) ? [0, 0, 0, 1] : { depth: 1, stencil: 0 },
      ...attachment,
    })),
    subpasses: pass.subpasses ?? [
      { color: indices.filter(holdsColor), depthStencil: indices.find((i) => !holdsColor(i)) },
    ],
  };
}

async function preparePipeline(pipeline: ScenePipeline, label: string, firstPass?: string): Promise<ScenePipeline> {
  const compile = async (shader: SceneShader, stage: ShaderStage) => {
    if (typeof shader !== 'string') return shader;
    return compileGlsl(shader.includes('#version') ? shader : `#version 450\n${shader}`, stage, { label });
  };
  if ('comp' in pipeline) return { ...pipeline, comp: await compile(pipeline.comp, 'compute') };
  const { vert, frag, blend, ...rest } = pipeline;
  return {
    pass: firstPass,
    targets: blend ? [{ blend }] : [],
    ...rest,
    vert: await compile(vert, 'vertex'),
    frag: frag && (await compile(frag, 'fragment')),
  };
}
