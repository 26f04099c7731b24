// What every command family records through: the checks that all commands share, and the list of objects used.
// A command calls `enter`, makes all its checks, lists its objects with `use`, and only then writes.
import type { FeatureName } from '../api/capabilities.ts';
import { MAX_U32, show } from '../device/checks.ts';
import { isLiveObject, notALiveObject } from '../device/object-base.ts';
import { DESTRUCTIONS_INDEX, type ObjectEntry, type Wrapper } from '../device/objects.ts';
import { BoundObjects, CommandBufferRecord, Phase, PROTECTED, SECONDARY } from '../layout/command-buffer.ts';
import { MAX_DESCRIPTOR_SETS } from '../layout/descriptor.ts';
import { DEVICE_ADDRESS, Device } from '../layout/device.ts';
import { ObjectTable } from '../layout/objects.ts';
import { Command, Opcode } from '../layout/stream.ts';
import type { BufferObject } from '../resources/buffer.ts';
import type { DescriptorSetObject } from '../resources/descriptor-set.ts';
import type { RenderPassObject } from '../resources/render-pass.ts';
import { BindPoint } from './bind-point.ts';
import { dependenciesAreAlive, explainState, firstBrokenUse, statusOf } from './lifecycle.ts';
import type { CommandPoolObject } from './pool.ts';
import { type Capability, familySupports } from './stages.ts';
import { StreamWriter } from './stream-writer.ts';
import { listUse, newUseScope } from './uses.ts';

type Protectable = Wrapper & { readonly protected: boolean };

export const isU32 = (value: unknown): value is number => typeof value === 'number' && value >>> 0 === value;

let tokensIssued = 0;

export class Encoder extends StreamWriter {
  readonly validation: boolean;
  readonly family: number = 0;
  readonly protected: boolean;
  readonly isSecondary: boolean;

  // Copies of what the record says, in the form that commands want.
  readonly graphics = new BindPoint(CommandBufferRecord.graphics);
  readonly compute = new BindPoint(CommandBufferRecord.compute);
  renderPass: RenderPassObject | undefined = undefined;
  /** How many indices a draw may reach; negative when no index buffer is bound. */
  indexCapacity = -1;

  /** Objects that were listed under this number need not be listed again. */
  useScope = 0;
  /** A buffer that is listed in this scope, and has passed the checks of a fill. */
  lastFilled: BufferObject | undefined = undefined;
  /** The viewport and scissor bits of the items that this encoder has set, and that nothing has undefined since. */
  ownState = 0;
  /** When recording began, on the tracer's clock. */
  beganAt: number | undefined = undefined;
  private action = '';
  private command = '';
  /** The device's count of destructions when all that the buffer uses was last found alive. */
  private destructions = 0;
  private boundRefuse: Encoder['refuse'] | undefined = undefined;

  constructor(entry: ObjectEntry, pool: CommandPoolObject) {
    super(entry, pool);
    const flags = this.get(CommandBufferRecord.flags);
    this.validation = entry.context.validation;
    this.family = pool.queueFamily;
    this.protected = (flags & PROTECTED) !== 0;
    this.isSecondary = (flags & SECONDARY) !== 0;
  }

  /** Whether the buffer is recording through this encoder, and is known to be valid. Two plain loads. */
  get isCurrent(): boolean {
    return this.hasToken && this.sawAllDestructions;
  }

  /** The index is spelled out so that the build makes it a literal. */
  private get sawAllDestructions(): boolean {
    return this.words[(DEVICE_ADDRESS + Device.objects + ObjectTable.destructions) >>> 2] === this.destructions;
  }

  /** Starts a command. `action` is such as 'bind a pipeline', and `command` is Vulkan's name for it. */
  enter(action: string, command: string, capability: Capability = 'transfer'): void {
    this.action = action;
    this.command = command;
    if (!this.isCurrent || this.family !== 0) this.checkEntry(capability);
  }

  private checkEntry(capability: Capability): void {
    if (!this.isCurrent && !this.resume()) this.refuse(this.explainNotRecording(), 'commandBuffer-recording');
    if (!this.validation || familySupports(this.family, capability)) return;
    const problem = `its pool is for queue family ${this.family}, which cannot do ${capability} work.`;
    this.refuse(`${problem} Use a pool for family 0.`, 'commandBuffer-cmdpool');
  }

  /** Starts a command that belongs outside render passes. */
  enterTransfer(action: string, command: string, capability: Capability = 'transfer'): void {
    this.enter(action, command, capability);
    if (this.renderPass) this.refuse('it is inside a render pass. End the pass first.', 'renderpass');
  }

  /** Starts a command that belongs inside a render pass, and gives that pass. */
  enterInPass(action: string, command: string): RenderPassObject {
    this.enter(action, command, 'graphics');
    return this.renderPass ?? this.refuseOutsidePass();
  }

  private refuseOutsidePass(): never {
    const advice = this.isSecondary ? 'Begin it with renderPassContinue.' : 'Begin one first.';
    this.refuse(`it is not inside a render pass. ${advice}`, 'renderpass');
  }

  /** `rule` is a whole ID, or the end of one of the current command's, such as 'offset-00368'. */
  refuse(reason: string, rule?: string): never {
    const vuid = rule === undefined || rule.startsWith('VUID-') ? rule : `VUID-${this.command}-${rule}`;
    throw this.refusal(`${this.action} in`, reason, vuid);
  }

  /** `refuse`, as a function that can be handed on. */
  get refuser(): Encoder['refuse'] {
    this.boundRefuse ??= this.refuse.bind(this);
    return this.boundRefuse;
  }

  requireFeature(feature: FeatureName, rule?: string): void {
    if (this.validation && !this.context.features[feature]) this.refuse(`the ${feature} feature is off.`, rule);
  }

  /** A user's argument as its wrapper. It must be a live object of this device and kind. */
  resolve<T extends Wrapper>(value: unknown, kind: number, vuid?: string): T {
    return isLiveObject(this.context, value, kind) ? (value as T) : this.refuseObject(value, kind, vuid);
  }

  private refuseObject(value: unknown, kind: number, vuid: string | undefined): never {
    throw notALiveObject(this.context, value, kind, `${this.action} in ${this.describe()}`, vuid);
  }

  /** Refuses an object that holds a destroyed one. */
  requireIntact({ entry }: Wrapper): void {
    if (dependenciesAreAlive(this.context, entry.slot)) return;
    this.refuse(`something in ${entry.describe()} has been destroyed. Create it again.`);
  }

  integer(value: unknown, name: string, max = MAX_U32, rule?: string): number {
    return isU32(value) && value <= max ? value : this.refuseInteger(value, name, max, rule);
  }

  private refuseInteger(value: unknown, name: string, max: number, rule: string | undefined): never {
    this.refuse(`${name} must be an integer from 0 to ${max}, but it is ${show(value)}.`, rule);
  }

  list<T>(value: readonly T[], name: string): readonly T[] {
    return Array.isArray(value) ? value : this.refuse(`${name} must be an array, but it is ${show(value)}.`);
  }

  options<T>(value: T, name = 'the options'): T & object {
    if (typeof value === 'object' && value !== null) return value;
    this.refuse(`${name} must be an object, but it is ${show(value)}.`);
  }

  /** Protected contents may be used only by protected buffers, and may never reach unprotected memory. */
  checkProtection(object: Protectable, access: 'read' | 'write'): void {
    if (object.protected !== this.protected) this.checkMixedProtection(object, access);
  }

  private checkMixedProtection(object: Protectable, access: 'read' | 'write'): void {
    if (!this.validation || (this.protected && access === 'read')) return;
    const name = object.entry.describe();
    if (object.protected) this.refuse(`${name} is protected. Use a buffer from a protected pool.`);
    this.refuse(`it is protected, so it cannot write to ${name}, which is not.`);
  }

  requireUnprotected(rule: string): void {
    if (this.protected && this.validation) this.refuse('a protected buffer cannot do that.', rule);
  }

  /** Ties the buffer to an object: destroying that makes the buffer invalid, and is refused while it is pending. */
  use(object: Wrapper): void {
    listUse(this, object);
  }

  /** The address of room for a transfer's payload, to be filled in and committed; zero when memory has run out. */
  reserveTransfer(payloadBytes: number): number {
    const at = this.reserve(Opcode.transfer, Command.SIZE + ((payloadBytes + 3) & ~3));
    return at === 0 ? 0 : at + Command.payload;
  }

  /** Makes this the encoder that records the buffer, and gives the token for its record. Needs the pool's lock. */
  start(): number {
    // Tokens only have to differ from those of other encoders of the same record.
    const token = ((Math.imul(this.context.threadId, 0x9e3779b1) + 2 * ++tokensIssued) & 0x3fffffff) | 1;
    this.attach(token);
    this.useScope = newUseScope();
    this.destructions = this.words[DESTRUCTIONS_INDEX]!;
    this.renderPass = undefined;
    this.forgetBindings();
    return token;
  }

  forgetBindings(): void {
    this.graphics.clear();
    this.compute.clear();
    this.indexCapacity = -1;
    this.lastFilled = undefined;
    this.ownState = 0;
  }

  /** For when `isCurrent` says no. Gives whether the buffer is recording and valid after all. */
  resume(): boolean {
    const { context, entry } = this;
    const isAdopted = !this.hasToken;
    if (isAdopted && !this.adopt()) return false;
    const destructions = Atomics.load(this.words, DESTRUCTIONS_INDEX);
    if (firstBrokenUse(context, entry.address) !== 0) {
      this.detach();
      return false;
    }
    this.destructions = destructions;
    if (isAdopted && this.get(CommandBufferRecord.outOfMemory) === 0) this.readBindings();
    return true;
  }

  explainNotRecording(): string {
    return this.entry.alive ? `it ${explainState(this.entry)}` : 'it has been freed. Allocate a new one.';
  }

  /** Takes over a recording that another encoder began. */
  private adopt(): boolean {
    const isRecording = () => this.entry.alive && statusOf(this.context, this.entry.address) === Phase.recording;
    if (!isRecording()) return false;
    this.pool.enter('record into', this, 'begin');
    try {
      this.pool.guard.takeOver('record into', this);
      if (!isRecording()) return false;
      this.set(CommandBufferRecord.token, this.start());
      return true;
    } finally {
      this.pool.leave();
    }
  }

  private readBindings(): void {
    const objectAt = <T extends Wrapper>(offset: number) =>
      this.get(offset) === 0 ? undefined : this.context.objects.at<T>(this.get(offset));
    this.renderPass = objectAt(CommandBufferRecord.renderPass);
    this.indexCapacity = this.get(CommandBufferRecord.indexLimit) - 1;
    for (const point of [this.graphics, this.compute]) {
      point.pipeline = objectAt(point.field + BoundObjects.pipeline);
      point.sets = Array.from({ length: MAX_DESCRIPTOR_SETS }, (_, index) =>
        objectAt<DescriptorSetObject>(point.field + BoundObjects.sets + 4 * index),
      );
    }
  }
}
