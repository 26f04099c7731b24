// Command pools and command buffers.
import type { CustomStrategy, PoolStats, PoolStrategy } from './arena.ts';
import type { Framebuffer, Pipeline, RenderPass } from './graphics.ts';
import type { DeviceObject, Handle, Labelled } from './object.ts';
import type { PipelineStatistic, QueryCommands, QueryPool, QueryPoolOptions } from './queries.ts';
import type { Buffer, DescriptorSet, Image } from './resources.ts';
import type { Event } from './sync.ts';
import type { TransferCommands } from './transfer.ts';

/** The part of a device that makes command pools and query pools. */
export interface CommandFactory {
  createCommandPool(options?: CommandPoolOptions): CommandPool;
  createQueryPool(options: QueryPoolOptions): QueryPool;
}

/** How a command pool is made. */
export interface CommandPoolOptions extends Labelled {
  /** The family of the queues that its buffers are submitted to. Default 0. */
  queueFamily?: number;
  /** Its buffers are short-lived. This only guides the default `strategy`. */
  transient?: boolean;
  /** Lets its buffers be reset one at a time, by `reset` or by beginning them again. */
  resetCommandBuffer?: boolean;
  /** Its buffers may use protected resources, and go in protected submissions. */
  protected?: boolean;
  /** Default: chosen from the flags. */
  strategy?: PoolStrategy | CustomStrategy;
  /** Functions cannot cross threads, so only the thread that makes such a pool can record into it or manage it. */
  allocationCallbacks?: AllocationCallbacks;
}

/** Watches, and may limit, what a pool takes from the device heap. Neither function may use the pool. */
export interface AllocationCallbacks {
  /** Called before the pool takes memory. Returning false refuses it, as if the heap were full. */
  allocate(bytes: number): boolean;
  /** Called once for each allocation that was allowed, when the memory goes back. */
  free(bytes: number): void;
}

/** Owns command buffers and their memory. One thread at a time may use it, and that includes recording. */
export interface CommandPool extends DeviceObject {
  readonly queueFamily: number;
  /** By default a primary, which goes by its pool's label. A label of its own is cut to 64 characters. */
  allocate(level?: Level, options?: Labelled): CommandBuffer;
  /** All or nothing. */
  allocateMany(count: number, level?: Level, options?: Labelled): CommandBuffer[];
  free(buffers: readonly (CommandBuffer | null)[]): void;
  /** Puts every buffer in the initial state. `releaseResources` also returns their memory to the device heap. */
  reset(options?: { releaseResources?: boolean }): void;
  /** Returns to the device heap what no recorded buffer needs. */
  trim(): void;
  stats(): PoolStats;
}

/** Primaries are submitted to queues; secondaries are executed by other command buffers. */
export type Level = 'primary' | 'secondary';

/** How a command buffer will be used. */
export interface BeginOptions {
  /** It becomes invalid once it has run. */
  oneTimeSubmit?: boolean;
  /** It may be submitted while it is pending, or executed by several command buffers. */
  simultaneousUse?: boolean;
  /** This secondary runs wholly inside the render pass that `inheritance` names. Ignored on a primary. */
  renderPassContinue?: boolean;
  /** The devices of the group that it can ever run on. Default: all. */
  deviceMask?: number;
  /** Left out on a secondary, it means {}. Ignored on a primary. */
  inheritance?: Inheritance;
}

/** What a secondary may assume about the command buffer that executes it. */
export interface Inheritance {
  /** Any compatible pass will do. This and the next four are ignored without `renderPassContinue`. */
  renderPass?: RenderPass;
  /** Default 0. */
  subpass?: number;
  /** If given, the pass must be drawing into this one. */
  framebuffer?: Framebuffer;
  /** The pass must have been begun with the same. */
  transform?: RenderPassTransform;
  /** With `transform`: the pass's render area. Default: whatever it is. */
  renderArea?: Rectangle;
  /** It may run while an occlusion query is active. */
  occlusionQuery?: boolean;
  /** With 'precise', that query may be a precise one. */
  queryFlags?: readonly 'precise'[];
  /** It may run while a query counts any of these. */
  pipelineStatistics?: readonly PipelineStatistic[];
  /** It may run while conditional rendering is active. */
  conditionalRendering?: boolean;
  /** It takes the viewport and scissor, and sets neither. The viewport's depth range must be this; `true` is 0 to 1. */
  viewportScissor?: boolean | { minDepth: number; maxDepth: number };
}

/** In pixels, from the top left. */
export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Degrees by which a pass turns its picture clockwise. */
export type RenderPassTransform = 0 | 90 | 180 | 270;
/** Red, green, blue and alpha, or depth and stencil. */
export type ClearValue = readonly number[] | { depth?: number; stencil?: number };
/** Whether a subpass holds commands, secondaries or both. */
export type SubpassContents = 'inline' | 'secondary' | 'inline-and-secondary';

/** One run of a render pass. */
export interface RenderPassBeginOptions {
  renderPass: RenderPass;
  framebuffer: Framebuffer;
  /** One per attachment. Only those that the pass clears are read. Default: zeros, and a depth of 1. */
  clearValues?: readonly (ClearValue | null)[];
  /** Of the first subpass. Default 'inline'. */
  contents?: SubpassContents;
  /** Nothing outside it is cleared or drawn. Default: the whole framebuffer. */
  renderArea?: Rectangle;
  /** Render areas, viewports, scissors and cleared rectangles are given as they are before the turn. Default 0. */
  transform?: RenderPassTransform;
  /** The devices of the group that run the pass; it also becomes the current mask. Default: the mask given to `begin`. */
  deviceMask?: number;
  /** One for each device of the group, in place of `renderArea`. */
  deviceRenderAreas?: readonly Rectangle[];
}

/** A colour attachment, by its position in the subpass, or aspects of the depth and stencil attachment. */
export type AttachmentClear =
  { colorAttachment: number; value: readonly number[] } | { depth?: number; stencil?: number };

/** The geometry and tessellation stages belong to absent features, and are always refused. */
export type PipelineStage =
  | 'none'
  | 'top-of-pipe'
  | 'draw-indirect'
  | 'vertex-input'
  | 'vertex-shader'
  | 'tessellation-control-shader'
  | 'tessellation-evaluation-shader'
  | 'geometry-shader'
  | 'early-fragment-tests'
  | 'fragment-shader'
  | 'late-fragment-tests'
  | 'color-attachment-output'
  | 'compute-shader'
  | 'transfer'
  | 'conditional-rendering'
  | 'bottom-of-pipe'
  | 'host'
  | 'all-graphics'
  | 'all-commands';

/** What must finish, and what waits for it. Each defaults to every stage. */
export interface StageDependency {
  srcStages?: readonly PipelineStage[];
  dstStages?: readonly PipelineStage[];
}

/** A pipeline barrier. */
export interface BarrierOptions extends StageDependency {
  /** Record the same transfer twice: on the source family to release, then on the destination to acquire. */
  ownershipTransfers?: readonly { resource: Buffer | Image; srcQueueFamily: number; dstQueueFamily: number }[];
}

/** Commands that the device reads from a buffer when it gets there. */
export interface GeneratedCommandsOptions {
  /** Tokens in 32-bit words, each a `CommandToken` followed by its arguments. */
  buffer: Buffer;
  /** In bytes. By default the whole buffer. */
  offset?: number;
  size?: number;
  /** What tokens can bind, by position. They use the bound descriptor sets. Left out: the bound pipeline serves. */
  pipelines?: readonly Pipeline[];
  /** For vertex and index data. */
  buffers?: readonly Buffer[];
}

/** The faces that a stencil value is set for. */
export type StencilFaces = 'front' | 'back' | 'front-and-back';

/** A list of commands. A call that throws has recorded nothing. */
export interface CommandBuffer extends TransferCommands, QueryCommands {
  readonly handle: Handle<CommandBuffer>;
  readonly label: string;
  readonly level: Level;
  /** True in every thread, at the moment it is read. A buffer that has been freed is 'invalid'. */
  readonly state: 'initial' | 'recording' | 'executable' | 'pending' | 'invalid';
  begin(options?: BeginOptions): void;
  /** Throws the DeviceError if memory ran out while recording. */
  end(): void;
  /** Its memory goes back to its pool at once, which is all that `releaseResources` asks for. */
  reset(options?: { releaseResources?: boolean }): void;

  bindPipeline(pipeline: Pipeline): void;
  /** `dynamicOffsets` has one byte offset for each dynamic buffer of the set, in binding order. */
  bindDescriptorSet(
    bindPoint: 'graphics' | 'compute',
    index: number,
    set: DescriptorSet,
    dynamicOffsets?: ArrayLike<number>,
  ): void;
  bindVertexBuffer(binding: number, buffer: Buffer, offset?: number): void;
  bindIndexBuffer(buffer: Buffer, type: 'uint16' | 'uint32', offset?: number): void;
  /** The bytes are copied during the call. */
  pushConstants(data: ArrayBufferView, offset?: number): void;

  /** Viewport and scissor are dynamic state unless the pipeline fixes them. */
  setViewport(x: number, y: number, width: number, height: number, minDepth?: number, maxDepth?: number): void;
  setScissor(x: number, y: number, width: number, height: number): void;
  setBlendConstants(red: number, green: number, blue: number, alpha: number): void;
  /** A `clamp` of 0 is no clamp. */
  setDepthBias(constant: number, clamp: number, slope: number): void;
  setLineWidth(width: number): void;
  /** Like the two masks, for both faces by default. */
  setStencilReference(reference: number, faces?: StencilFaces): void;
  setStencilCompareMask(mask: number, faces?: StencilFaces): void;
  setStencilWriteMask(mask: number, faces?: StencilFaces): void;
  /** Later commands run only on the devices of the group whose bits are set. */
  setDeviceMask(mask: number): void;

  beginRenderPass(options: RenderPassBeginOptions): void;
  /** Default 'inline'. */
  nextSubpass(contents?: SubpassContents): void;
  endRenderPass(): void;
  /** Clears attachments of the current subpass, by default over the whole render area. */
  clearAttachments(attachments: readonly AttachmentClear[], rectangles?: readonly Rectangle[]): void;

  draw(vertexCount: number, instanceCount?: number, firstVertex?: number, firstInstance?: number): void;
  drawIndexed(
    indexCount: number,
    instanceCount?: number,
    firstIndex?: number,
    vertexOffset?: number,
    firstInstance?: number,
  ): void;
  /** Each draw reads the four arguments of `draw` as 32-bit words. By default one draw, and no gaps. */
  drawIndirect(buffer: Buffer, offset?: number, drawCount?: number, stride?: number): void;
  /** Each draw reads the five arguments of `drawIndexed`. */
  drawIndexedIndirect(buffer: Buffer, offset?: number, drawCount?: number, stride?: number): void;
  /** The number of draws is read from `countBuffer`, and capped at `maxDrawCount`. */
  drawIndirectCount(
    buffer: Buffer,
    offset: number,
    countBuffer: Buffer,
    countOffset: number,
    maxDrawCount: number,
    stride?: number,
  ): void;
  drawIndexedIndirectCount(
    buffer: Buffer,
    offset: number,
    countBuffer: Buffer,
    countOffset: number,
    maxDrawCount: number,
    stride?: number,
  ): void;
  dispatch(x: number, y?: number, z?: number): void;
  /** Workgroup IDs start from the base instead of zero. */
  dispatchBase(baseX: number, baseY: number, baseZ: number, x: number, y?: number, z?: number): void;
  /** Reads the three arguments of `dispatch` as 32-bit words. */
  dispatchIndirect(buffer: Buffer, offset?: number): void;

  /** Afterwards all state is undefined, but for the render pass. */
  executeCommands(secondaries: readonly CommandBuffer[]): void;
  /** Draws inside a render pass, dispatches outside one. A bad token loses the device, with a message that names it. */
  executeGeneratedCommands(options: GeneratedCommandsOptions): void;

  /** Until the matching end, draws, dispatches and attachment clears run only if the word at `offset` is not zero. */
  beginConditionalRendering(buffer: Buffer, offset?: number, options?: { inverted?: boolean }): void;
  endConditionalRendering(): void;

  /** With no argument: everything before, against everything after. */
  pipelineBarrier(options?: BarrierOptions): void;
  /** Takes effect once earlier commands have passed `stages`, by default all. */
  setEvent(event: Event, stages?: readonly PipelineStage[]): void;
  resetEvent(event: Event, stages?: readonly PipelineStage[]): void;
  /**
   * The queue waits, holding no thread, until every event is set. A render pass can wait only for events that the
   * device sets, and says so with `srcStages` that leave 'host' out.
   */
  waitEvents(events: readonly Event[], options?: StageDependency): void;

  /** Labels name regions in traces and in device-loss messages. A primary may end one that an earlier primary began. */
  beginDebugLabel(name: string): void;
  endDebugLabel(): void;
  insertDebugLabel(name: string): void;
  /** Markers are the older form of labels. They show the same way, and are balanced separately. */
  beginDebugMarker(name: string): void;
  endDebugMarker(): void;
  insertDebugMarker(name: string): void;
}
