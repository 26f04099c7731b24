// From a graphics pipeline's options to the state that its kernels are specialised on.
import type { GraphicsPipelineOptions, StencilFace, StencilOperation, Topology } from '../api/graphics.ts';
import type { CompareFunction } from '../api/resources.ts';
import { checkOneOf, checkOptions, checkU32 } from '../device/checks.ts';
import { findImageFormat, type ImageFormat } from '../formats/table.ts';
import { ALPHA } from '../raster/fixed/blend-factors.ts';
import type { DepthStencilState, GraphicsState, StencilFaceState } from '../raster/state.ts';
import type { EntryShader } from '../shader/interface.ts';
import { checkInputAttachments, checkVaryings, describeAttributes } from './graphics-pipeline-inputs.ts';
import { describeTargets } from './graphics-pipeline-targets.ts';
import type { PipelineChecks } from './pipeline-checks.ts';
import type { RenderPassObject } from './render-pass.ts';
import { SAMPLE_COUNTS } from './render-pass-description.ts';

const TOPOLOGIES: readonly Topology[] = [
  'triangle-list',
  'triangle-strip',
  'triangle-fan',
  'line-list',
  'line-strip',
  'point-list',
];
const COMPARES: readonly CompareFunction[] = [
  'always',
  'never',
  'less',
  'equal',
  'less-equal',
  'greater',
  'not-equal',
  'greater-equal',
];
const STENCIL_OPERATIONS: readonly StencilOperation[] = [
  'keep',
  'zero',
  'replace',
  'invert',
  'increment-clamp',
  'decrement-clamp',
  'increment-wrap',
  'decrement-wrap',
];

/** A pipeline's options, with the objects that they name looked up. */
export interface GraphicsInputs {
  readonly options: GraphicsPipelineOptions;
  readonly renderPass: RenderPassObject;
  readonly subpass: number;
  readonly vertex: EntryShader;
  /** Absent when the rasterizer discards. */
  readonly fragment: EntryShader | undefined;
}

export function describeGraphicsState(checks: PipelineChecks, inputs: GraphicsInputs): GraphicsState {
  const { options, renderPass, subpass, vertex, fragment } = inputs;
  const { color, depthStencil } = renderPass.subpasses[subpass]!;
  const formatOf = (index: number | null) => renderPass.attachments[index ?? -1]?.format;
  const attributes = describeAttributes(checks, options.vertex.buffers ?? [], vertex);
  checkStageFeatures(checks, inputs);
  if (fragment) {
    checkVaryings(checks, vertex, fragment);
    checkInputAttachments(checks, fragment, renderPass, subpass);
  }
  const rasterization = describeRasterization(checks, options);
  const { alphaToOne, ...multisample } = describeMultisample(checks, inputs);
  const targets = fragment
    ? describeTargets(checks, options.fragment?.targets ?? [], color.map(formatOf), fragment)
    : [];
  return {
    attributes,
    ...rasterization,
    ...multisample,
    depthStencil: describeDepthStencil(checks, options, options.rasterizerDiscard ? undefined : formatOf(depthStencil)),
    targets: targets.map((target) =>
      alphaToOne && findImageFormat(target.format)!.kind === 'float' ? { ...target, alphaToOne } : target,
    ),
  };
}

function checkStageFeatures(checks: PipelineChecks, { vertex, fragment }: GraphicsInputs): void {
  if (vertex.hasSideEffects) {
    const use = 'a vertex shader that writes to memory';
    checks.requireFeature('vertexPipelineStoresAndAtomics', use, 'VUID-RuntimeSpirv-NonWritable-06341');
  }
  if (fragment?.hasSideEffects) {
    const use = 'a fragment shader that writes to memory';
    checks.requireFeature('fragmentStoresAndAtomics', use, 'VUID-RuntimeSpirv-NonWritable-06340');
  }
  if (vertex.builtInOutputs.has('ClipDistance')) checks.requireFeature('shaderClipDistance', 'gl_ClipDistance');
  if (vertex.builtInOutputs.has('CullDistance')) checks.requireFeature('shaderCullDistance', 'gl_CullDistance');
}

function describeRasterization(checks: PipelineChecks, options: GraphicsPipelineOptions) {
  const topology = checks.choice(options.topology, TOPOLOGIES, 'topology');
  const primitiveRestart = checks.flag(options.primitiveRestart, 'primitiveRestart');
  if (primitiveRestart && topology.endsWith('list')) {
    checks.refuse(
      `primitiveRestart needs a strip or a fan, but the topology is '${topology}'.`,
      'VUID-VkPipelineInputAssemblyStateCreateInfo-topology-06252',
    );
  }
  const polygonMode = checks.choice(options.polygonMode, ['fill', 'line', 'point'], 'polygonMode');
  const cullMode = checks.choice(options.cullMode, ['none', 'front', 'back', 'front-and-back'], 'cullMode');
  const depthClamp = checks.flag(options.depthClamp, 'depthClamp');
  const rule = 'VUID-VkPipelineRasterizationStateCreateInfo';
  if (polygonMode !== 'fill') {
    checks.requireFeature('fillModeNonSolid', `polygonMode '${polygonMode}'`, `${rule}-polygonMode-01507`);
  }
  if (depthClamp) checks.requireFeature('depthClamp', 'depthClamp', `${rule}-depthClampEnable-00782`);
  const drawsPolygons = topology.startsWith('triangle');
  return {
    topology,
    primitiveRestart,
    polygonMode: drawsPolygons ? polygonMode : 'fill',
    cullMode: drawsPolygons ? cullMode : 'none',
    frontFace: checks.choice(options.frontFace, ['ccw', 'cw'], 'frontFace'),
    rasterizerDiscard: checks.flag(options.rasterizerDiscard, 'rasterizerDiscard'),
    depthClamp,
    depthBias: drawsPolygons && options.depthBias !== undefined,
  } as const;
}

function describeMultisample(checks: PipelineChecks, { options, renderPass, subpass, fragment }: GraphicsInputs) {
  const given = checkOptions(options.multisample ?? {}, checks.action, 'multisample');
  const attached = renderPass.subpasses[subpass]!.samples;
  const samples = checkOneOf(given.count ?? (attached || 1), SAMPLE_COUNTS, checks.action, 'multisample.count');
  if (attached !== 0 && samples !== attached) {
    checks.refuse(`multisample.count is ${samples}, but the subpass's attachments have ${attached}.`);
  }
  const alphaToCoverage = checks.flag(given.alphaToCoverage, 'multisample.alphaToCoverage') && fragment !== undefined;
  const hasAlpha = fragment?.outputs.some(
    (slot) => slot.location === 0 && slot.component === ALPHA && slot.kind === 'float',
  );
  if (alphaToCoverage && !hasAlpha) {
    checks.refuse(
      'alphaToCoverage needs a float fragment output with an alpha at location 0.',
      'VUID-VkGraphicsPipelineCreateInfo-alphaToCoverageEnable-08891',
    );
  }
  const alphaToOne = checks.flag(given.alphaToOne, 'multisample.alphaToOne');
  if (alphaToOne) {
    checks.requireFeature(
      'alphaToOne',
      'alphaToOne',
      'VUID-VkPipelineMultisampleStateCreateInfo-alphaToOneEnable-00785',
    );
  }
  const askedPerSample = checks.flag(given.sampleShading, 'multisample.sampleShading');
  const everySample = (1 << samples) - 1;
  return {
    samples,
    sampleMask: checkU32(given.mask ?? everySample, checks.action, 'multisample.mask') & everySample,
    alphaToCoverage,
    alphaToOne,
    sampleShading: samples > 1 && fragment !== undefined && (askedPerSample || readsPerSample(fragment)),
  };
}

const readsPerSample = ({ builtInInputs, inputs }: EntryShader) =>
  builtInInputs.has('SampleId') ||
  builtInInputs.has('SamplePosition') ||
  inputs.some((slot) => slot.sampling === 'sample');

/** As in Vulkan, a test is off when the subpass has no attachment with its aspect. */
function describeDepthStencil(
  checks: PipelineChecks,
  { depth, stencil }: GraphicsPipelineOptions,
  format: ImageFormat | undefined,
): DepthStencilState | undefined {
  const compare = depth ? checkOneOf(depth.compare, COMPARES, checks.action, 'depth.compare') : 'always';
  const write = checks.flag(depth?.write, 'depth.write');
  const faces = stencil && {
    front: describeFace(checks, stencil.front, 'stencil.front'),
    back: describeFace(checks, stencil.back ?? stencil.front, 'stencil.back'),
  };
  if (!format) return undefined;
  const state = {
    format: format.name,
    depthCompare: format.hasDepth ? compare : 'always',
    depthWrite: format.hasDepth && write,
    stencil: format.hasStencil ? faces : undefined,
  };
  return state.depthCompare !== 'always' || state.depthWrite || state.stencil ? state : undefined;
}

function describeFace(checks: PipelineChecks, face: StencilFace, name: string): StencilFaceState {
  checkOptions(face, checks.action, name);
  return {
    compare: checks.choice(face.compare, COMPARES, `${name}.compare`),
    failOp: checks.choice(face.failOp, STENCIL_OPERATIONS, `${name}.failOp`),
    depthFailOp: checks.choice(face.depthFailOp, STENCIL_OPERATIONS, `${name}.depthFailOp`),
    passOp: checks.choice(face.passOp, STENCIL_OPERATIONS, `${name}.passOp`),
  };
}
