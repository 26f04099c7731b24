// Checks colour targets against the subpass and the fragment shader, and reduces their blending to its simplest form.
import type { Blend, BlendFactor, BlendOperation, ColorTarget } from '../api/graphics.ts';
import { badArgument, checkArray, checkOneOf, checkOptions } from '../device/checks.ts';
import type { ImageFormat } from '../formats/table.ts';
import { allChannels } from '../raster/fixed/blend.ts';
import { type BlendState, factorsRead, SECOND_SOURCE_LOCATION } from '../raster/fixed/blend-factors.ts';
import type { ColorTargetState } from '../raster/state.ts';
import type { EntryShader } from '../shader/interface.ts';
import { describeSlot, KIND_NAMES, type PipelineChecks } from './pipeline-checks.ts';

const OPERATIONS: readonly BlendOperation[] = ['add', 'subtract', 'reverse-subtract', 'min', 'max'];
const FACTORS: readonly BlendFactor[] = [
  'zero',
  'one',
  'src-alpha-saturated',
  ...(['src', 'dst', 'constant', 'src1'] as const).flatMap(
    (color) => [color, `one-minus-${color}`, `${color}-alpha`, `one-minus-${color}-alpha`] as const,
  ),
];

/** `formats` has one entry for each colour slot of the subpass. */
export function describeTargets(
  checks: PipelineChecks,
  given: readonly (ColorTarget | null)[],
  formats: readonly (ImageFormat | undefined)[],
  fragment: EntryShader,
): ColorTargetState[] {
  if (checkArray(given, checks.action, 'fragment.targets').length > formats.length && formats.length > 0) {
    checks.refuse(
      `it has ${given.length} targets, but the subpass has ${formats.length} colour attachments.`,
      'VUID-VkGraphicsPipelineCreateInfo-renderPass-06042',
    );
  }
  const settings = formats.map((_, location) =>
    describeSettings(checks, given[location] ?? {}, `fragment.targets[${location}]`),
  );
  if (new Set(settings.map((setting) => JSON.stringify(setting))).size > 1) {
    const vuid = 'VUID-VkPipelineColorBlendStateCreateInfo-pAttachments-00605';
    checks.requireFeature('independentBlend', 'blending or masking targets differently', vuid);
  }
  const targets = formats.flatMap((format, location) => {
    if (!format) return [];
    const { blend, writeMask: asked } = settings[location]!;
    const writeMask = asked & allChannels(format) & outputChannels(checks, fragment, location, format);
    if (blend && format.kind !== 'float') {
      checks.refuse(
        `target ${location} is ${format.name}, and integers cannot be blended.`,
        'VUID-VkGraphicsPipelineCreateInfo-renderPass-06041',
      );
    }
    return writeMask === 0 ? [] : [{ location, format: format.name, writeMask, blend }];
  });
  if (targets.some(({ blend }) => blend && factorsRead(blend, 'src1'))) checkDualSource(checks, targets, fragment);
  return targets;
}

function outputChannels(checks: PipelineChecks, fragment: EntryShader, location: number, format: ImageFormat): number {
  let channels = 0;
  for (const slot of fragment.outputs) {
    if (slot.location !== location) continue;
    if (slot.kind !== format.kind) {
      const output = `the fragment shader's output ${describeSlot(slot)}`;
      checks.refuse(
        `${output} gives ${KIND_NAMES[slot.kind]}, but its ${format.name} attachment takes ${KIND_NAMES[format.kind]}.`,
      );
    }
    channels |= 1 << slot.component;
  }
  return channels;
}

function checkDualSource(checks: PipelineChecks, targets: readonly ColorTargetState[], fragment: EntryShader): void {
  checks.requireFeature(
    'dualSrcBlend',
    "a 'src1' blend factor",
    'VUID-VkPipelineColorBlendAttachmentState-srcColorBlendFactor-00608',
  );
  if (targets.some(({ location }) => location > 0)) {
    checks.refuse("with a 'src1' blend factor, only target 0 can be written.", 'VUID-RuntimeSpirv-Fragment-06427');
  }
  const second = fragment.outputs.filter(({ location }) => location === SECOND_SOURCE_LOCATION);
  if (second.length === 0 || second.some(({ kind }) => kind !== 'float')) {
    checks.refuse("a 'src1' blend factor needs a float fragment output with location 0 and index 1.");
  }
}

function describeSettings(
  checks: PipelineChecks,
  target: ColorTarget,
  name: string,
): { writeMask: number; blend?: BlendState } {
  const { blend, writeMask: letters = 'rgba' } = checkOptions(target, checks.action, name);
  if (typeof letters !== 'string' || !/^r?g?b?a?$/.test(letters)) {
    throw badArgument(checks.action, `${name}.writeMask`, 'some of the letters "rgba", in that order', letters);
  }
  const writeMask = [...letters].reduce((mask, letter) => mask | (1 << 'rgba'.indexOf(letter)), 0);
  if (!blend) return { writeMask };
  const color = describeEquation(checks, blend.color, `${name}.blend.color`);
  const alpha = describeEquation(checks, blend.alpha, `${name}.blend.alpha`);
  return [color, alpha].every(replaces) ? { writeMask } : { writeMask, blend: { color, alpha } };
}

const replaces = ({ srcFactor, dstFactor, operation }: Required<Blend>) =>
  srcFactor === 'one' && dstFactor === 'zero' && operation === 'add';

function describeEquation(checks: PipelineChecks, given: Blend, name: string): Required<Blend> {
  const operation = checks.choice(checkOptions(given, checks.action, name).operation, OPERATIONS, `${name}.operation`);
  const srcFactor = checkOneOf(given.srcFactor, FACTORS, checks.action, `${name}.srcFactor`);
  const dstFactor = checkOneOf(given.dstFactor, FACTORS, checks.action, `${name}.dstFactor`);
  const ignoresFactors = operation === 'min' || operation === 'max';
  return ignoresFactors ? { srcFactor: 'one', dstFactor: 'one', operation } : { srcFactor, dstFactor, operation };
}
