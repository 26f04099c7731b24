import type { DeviceFeatures } from '../api/capabilities.ts';
import { DEVICE_ADDRESS, Device, Loss, LossReason } from '../layout/device.ts';
import { Heap } from '../memory/heap.ts';
import { openTracer, type Tracer } from '../trace/tracer.ts';
import { Blobs } from './blobs.ts';
import { DeviceError } from './errors.ts';
import { LIMITS } from './features.ts';
import { instantiateKernels, type Kernels } from './kernels.ts';
import { ObjectTable } from './objects.ts';
import { Programs } from './programs.ts';

const LOSS_REASON = (DEVICE_ADDRESS + Device.loss + Loss.reason) >>> 2;

/** One thread's access to a device: what every part of the engine is given. Index views with `address >>> 2` and so on. */
export class DeviceContext {
  declare readonly u8: Uint8Array;
  declare readonly u16: Uint16Array;
  declare readonly i32: Int32Array;
  declare readonly u32: Uint32Array;
  declare readonly f32: Float32Array;
  declare readonly f64: Float64Array;
  declare readonly u64: BigUint64Array;

  readonly memory: WebAssembly.Memory;
  readonly kernels: Kernels;
  /** Never zero, and different on each thread of the device. The thread that created it has 1. */
  readonly threadId: number;
  /** Milliseconds since the device was created, the same on every thread. */
  readonly now: () => number;

  /** Off skips usage rules. Memory safety must hold either way. */
  readonly validation: boolean;
  /** Executor threads. */
  readonly threads: number;
  readonly deviceGroupSize: number;
  readonly watchdogMs: number;
  readonly features: DeviceFeatures;
  readonly limits = LIMITS;

  readonly heap: Heap;
  readonly objects: ObjectTable;
  readonly programs: Programs;
  readonly blobs: Blobs;
  /** Undefined unless the device traces. */
  tracer: Tracer | undefined;
  /** The public device. Holding it keeps `attachDevice` giving the same one while any of its objects is in use. */
  declare owner: object | undefined;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory, features: DeviceFeatures) {
    const { buffer } = memory;
    // Not enumerable: whatever prints or compares an object must not walk gigabytes.
    Object.defineProperties(this, {
      u8: { value: new Uint8Array(buffer) },
      u16: { value: new Uint16Array(buffer) },
      i32: { value: new Int32Array(buffer) },
      u32: { value: new Uint32Array(buffer) },
      f32: { value: new Float32Array(buffer) },
      f64: { value: new Float64Array(buffer) },
      u64: { value: new BigUint64Array(buffer) },
      owner: { writable: true },
    });
    const setting = (offset: number) => this.i32[(DEVICE_ADDRESS + offset) >>> 2]!;
    this.memory = memory;
    this.validation = setting(Device.validation) !== 0;
    this.threads = setting(Device.threads);
    this.deviceGroupSize = setting(Device.deviceGroupSize);
    this.watchdogMs = this.f64[(DEVICE_ADDRESS + Device.watchdogMs) >>> 3]!;
    this.features = features;

    // The seat after the workers' is for host threads.
    const thread = instantiateKernels(module, memory, this.threads);
    this.kernels = thread.kernels;
    this.threadId = thread.threadId;
    this.now = thread.now;

    this.heap = new Heap(this);
    this.objects = new ObjectTable(this);
    this.programs = new Programs(this);
    this.blobs = new Blobs(this);
  }

  /** Joins the device's trace, if it has one. The trace lives in the heap, so this comes after the constructor. */
  openTrace(): void {
    const trace = this.u32[(DEVICE_ADDRESS + Device.trace) >>> 2]!;
    this.tracer = openTracer(this, trace, this.now);
    if (this.tracer) this.kernels.attachTrace(trace, this.tracer.thread);
  }

  /** The mask with a bit for every device of the group. */
  get allDevicesMask(): number {
    return (1 << this.deviceGroupSize) - 1;
  }

  /** True once the device is lost or destroyed. */
  get isLost(): boolean {
    return this.i32[LOSS_REASON] !== LossReason.none;
  }

  checkNotDestroyed(): void {
    if (this.i32[LOSS_REASON] !== LossReason.destroyed) return;
    throw new DeviceError('device-lost', 'The device has been destroyed.');
  }

  /** The index in `u32` of one of the device's `Root` words. */
  rootIndex(root: number): number {
    return ((DEVICE_ADDRESS + Device.roots) >>> 2) + root;
  }
}
