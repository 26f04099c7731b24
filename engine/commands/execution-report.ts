// Says what a queue's interpreter was doing when the device was lost. All that it names is still pinned.
import { show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { nameOf } from '../layout/define.ts';
import { Activity, Frame, Interpreter, MAX_PUSH_BYTES, REMEMBERED_LABELS } from '../layout/interpreter.ts';
import { LabelText } from '../layout/stream.ts';
import { Fault, MAX_GROUP_COUNT, Token } from '../layout/tokens.ts';
import { describeRecord, fieldOf } from './record.ts';

const FAULTS: Record<Exclude<keyof typeof Fault, symbol | 'none'>, (value: number) => string> = {
  unknownToken: (value) => `is ${value}, which is no token`,
  truncated: (value) => `runs ${value} bytes past the end`,
  wrongBindPoint: (value) =>
    `is ${nameOf(Token, value)}, which belongs ${value === Token.dispatch ? 'outside' : 'inside'} a render pass`,
  badPipeline: (value) => `binds pipeline ${value}, which is not in the list`,
  badBuffer: (value) => `binds buffer ${value}, which is not in the list`,
  badBinding: (value) => `binds vertex buffer ${value}, which is past the last binding`,
  badOffset: (value) => `has the offset ${value}, which is misaligned or outside its buffer`,
  badIndexSize: (value) => `has indices of ${value} bytes, not 2 or 4`,
  badPushRange: (value) => `pushes with an offset or size of ${value}, not whole words within ${MAX_PUSH_BYTES} bytes`,
  noPipeline: () => 'needs a pipeline, and none is bound',
  noVertexBuffer: (value) => `needs vertex buffer ${value}, which is not bound`,
  noIndexBuffer: () => 'needs an index buffer, and none is bound',
  noPushConstants: (value) => `needs ${value} bytes of push constants, and fewer are set`,
  tooManyGroups: (value) => `asks for ${value} workgroups along one axis, past the limit of ${MAX_GROUP_COUNT}`,
};

function readLabel(context: DeviceContext, text: number): string {
  const start = text + LabelText.utf8;
  return show(new TextDecoder().decode(context.u8.slice(start, start + fieldOf(context, text, LabelText.length))));
}

function describeWork(context: DeviceContext, interpreter: number): string | undefined {
  const field = (offset: number) => fieldOf(context, interpreter, offset);
  const describe = (offset: number) => context.objects.describe(field(offset));
  if (field(Interpreter.activity) === Activity.dispatch) return `a dispatch of ${describe(Interpreter.computeSlot)}`;
  if (field(Interpreter.activity) === Activity.transfer) return 'a transfer';
  if (field(Interpreter.passSlot) === 0) return undefined;
  // Draws are gathered and then run together, so the one at fault may be an earlier one.
  const latest = field(Interpreter.graphicsSlot) === 0 ? '' : ` (latest draw: ${describe(Interpreter.graphicsSlot)})`;
  return describe(Interpreter.passSlot) + latest;
}

function describeLabels(context: DeviceContext, interpreter: number): string[] {
  const depth = Math.min(fieldOf(context, interpreter, Interpreter.labelDepth), REMEMBERED_LABELS);
  const open = Array.from({ length: depth }, (_, index) =>
    readLabel(context, interpreter + Interpreter.labels + index * LabelText.SIZE),
  );
  const newestText = fieldOf(context, interpreter, Interpreter.newestLabel);
  const newest = newestText === 0 ? undefined : readLabel(context, newestText);
  return [
    ...(depth === 0 ? [] : [`inside the label ${open.join(' > ')}`]),
    ...(newest === undefined || newest === open.at(-1) ? [] : [`after the label ${newest}`]),
  ];
}

function describeFault(context: DeviceContext, interpreter: number): string {
  const field = (offset: number) => fieldOf(context, interpreter, offset);
  const fault = nameOf(Fault, field(Interpreter.fault));
  if (fault === undefined || fault === 'none') return '';
  const position = field(Interpreter.faultPosition);
  const subject = position === 0 ? 'an indirect dispatch' : `the token at byte ${position - 1}`;
  return `: ${subject} ${FAULTS[fault](field(Interpreter.faultValue))}`;
}

/** Such as `command buffer "frame", a dispatch of pipeline "blur", inside the label "post"`; '' if nothing ran. */
export function describeExecution(context: DeviceContext, interpreter: number): string {
  const field = (offset: number) => fieldOf(context, interpreter, offset);
  if (field(Interpreter.remainingDevices) === 0) return '';
  const buffers = Array.from({ length: field(Interpreter.depth) + 1 }, (_, depth) =>
    describeRecord(context, field(Interpreter.frames + depth * Frame.SIZE + Frame.commandBuffer)),
  );
  const parts = [
    buffers.join(' > '),
    context.deviceGroupSize > 1 ? `on device ${field(Interpreter.deviceIndex)}` : undefined,
    describeWork(context, interpreter),
    ...describeLabels(context, interpreter),
  ];
  return parts.filter((part) => part !== undefined).join(', ') + describeFault(context, interpreter);
}
