// Matches what each stage of a graphics pipeline reads with what feeds it.
import type { VertexBufferLayout } from '../api/graphics.ts';
import { checkArray, checkInteger, checkOptions, show } from '../device/checks.ts';
import { findVertexFormat } from '../formats/table.ts';
import type { VertexAttribute } from '../raster/state.ts';
import type { EntryShader } from '../shader/interface.ts';
import { describeSlot, KIND_NAMES, type PipelineChecks } from './pipeline-checks.ts';
import type { RenderPassObject } from './render-pass.ts';

const MAX_STRIDE = 2048;
const MAX_VARYING_LOCATIONS = 32;

/** Checks every attribute, and gives those that the shader reads. */
export function describeAttributes(
  checks: PipelineChecks,
  buffers: readonly (VertexBufferLayout | null)[],
  vertex: EntryShader,
): VertexAttribute[] {
  const { maxVertexInputBindings } = checks.context.limits;
  if (checkArray(buffers, checks.action, 'vertex.buffers').length > maxVertexInputBindings) {
    checks.refuse(
      `it has ${buffers.length} vertex buffers, but the limit is ${maxVertexInputBindings}.`,
      'VUID-VkPipelineVertexInputStateCreateInfo-vertexBindingDescriptionCount-00613',
    );
  }
  const byLocation = new Map<number, VertexAttribute>();
  for (const attribute of buffers.flatMap((layout, binding) => (layout ? attributesOf(checks, layout, binding) : []))) {
    if (byLocation.has(attribute.location)) {
      checks.refuse(
        `two vertex attributes have location ${attribute.location}.`,
        'VUID-VkPipelineVertexInputStateCreateInfo-pVertexAttributeDescriptions-00617',
      );
    }
    byLocation.set(attribute.location, attribute);
  }
  const read = vertex.inputs.map((slot) => {
    const input = `the vertex shader's input ${describeSlot(slot)}`;
    const attribute =
      byLocation.get(slot.location) ??
      checks.refuse(`${input} has no attribute in vertex.buffers.`, 'VUID-VkGraphicsPipelineCreateInfo-Input-07904');
    const { kind } = findVertexFormat(attribute.format)!;
    if (kind !== slot.kind) {
      checks.refuse(
        `${input} takes ${KIND_NAMES[slot.kind]}, but its format ${attribute.format} gives ${KIND_NAMES[kind]}.`,
        'VUID-VkGraphicsPipelineCreateInfo-Input-08733',
      );
    }
    return attribute;
  });
  return [...new Set(read)];
}

function attributesOf(checks: PipelineChecks, layout: VertexBufferLayout, binding: number): VertexAttribute[] {
  const { action, context } = checks;
  const buffer = `vertex.buffers[${binding}]`;
  const stride = checkInteger(checkOptions(layout, action, buffer).stride, 0, MAX_STRIDE, action, `${buffer}.stride`);
  const stepMode = checks.choice(layout.stepMode, ['vertex', 'instance'], `${buffer}.stepMode`);
  return Array.from(checkArray(layout.attributes, action, `${buffer}.attributes`), (attribute, index) => {
    const name = `${buffer}.attributes[${index}]`;
    const { location, offset, format } = checkOptions(attribute, action, name);
    checkInteger(location, 0, context.limits.maxVertexInputAttributes - 1, action, `${name}.location`);
    checkInteger(offset, 0, MAX_STRIDE - 1, action, `${name}.offset`);
    if (!findVertexFormat(format)) {
      checks.refuse(
        `${name} has the format ${show(format)}, which is not supported for vertices.`,
        'VUID-VkVertexInputAttributeDescription-format-00623',
      );
    }
    return { location, binding, stride, stepMode, offset, format };
  });
}

export function checkVaryings(checks: PipelineChecks, vertex: EntryShader, fragment: EntryShader): void {
  for (const slot of fragment.inputs) {
    const input = `the fragment shader's input ${describeSlot(slot)}`;
    if (slot.location >= MAX_VARYING_LOCATIONS) {
      checks.refuse(
        `${input} is past the limit of ${MAX_VARYING_LOCATIONS} locations.`,
        'VUID-RuntimeSpirv-Location-06272',
      );
    }
    const atLocation = vertex.outputs.filter((output) => output.location === slot.location);
    const output = atLocation.find(({ component }) => component === slot.component);
    if (!output) {
      const part = atLocation.length === 0 ? 'it' : `its component ${slot.component}`;
      checks.refuse(
        `${input} is read, but the vertex shader has no output for ${part}.`,
        'VUID-RuntimeSpirv-OpEntryPoint-08743',
      );
    }
    if (output.kind !== slot.kind) {
      checks.refuse(
        `${input} takes ${KIND_NAMES[slot.kind]}, but the vertex shader writes ${KIND_NAMES[output.kind]} there.`,
        'VUID-RuntimeSpirv-OpEntryPoint-07754',
      );
    }
  }
}

export function checkInputAttachments(
  checks: PipelineChecks,
  fragment: EntryShader,
  renderPass: RenderPassObject,
  subpass: number,
): void {
  for (const { kind, name, image, count, inputAttachmentIndex: first = 0 } of fragment.resources) {
    if (kind !== 'input-attachment') continue;
    for (let index = first; index < first + Math.max(count, 1); index++) {
      const reads = `the fragment shader reads input attachment ${index}${name === '' ? '' : ` as ${show(name)}`}`;
      const attachment =
        renderPass.attachments[renderPass.subpasses[subpass]!.input[index] ?? -1] ??
        checks.refuse(
          `${reads}, but subpass ${subpass} has none there.`,
          'VUID-VkGraphicsPipelineCreateInfo-renderPass-06038',
        );
      if (image?.multisampled !== attachment.samples > 1) {
        checks.refuse(`${reads}, which must be a ${attachment.samples > 1 ? 'subpassInputMS' : 'subpassInput'}.`);
      }
    }
  }
}
