// Reserves a new device's memory and lays it out. What execution needs lies outside the heap, so a full heap
// never stops a queue from running.
import { alignUp } from '../layout/define.ts';
import { DEVICE_ADDRESS, Device, Seat, THREAD_SCRATCH_BYTES } from '../layout/device.ts';
import { Heap, PAGE_BYTES, Page, SIZE_CLASSES } from '../layout/heap.ts';
import { Interpreter } from '../layout/interpreter.ts';
import { MAX_GENERATION, MAX_OBJECT_SLOTS, ObjectSlot, ObjectTable } from '../layout/objects.ts';
import { PROGRAM_STACK_BYTES } from '../layout/program.ts';
import { PASS_RESERVE_BYTES, QUEUE_COUNT, Queue, RING_CELL_BYTES, RING_CELLS } from '../layout/queue.ts';
import { familyOf, queueAddress } from '../queue/numbering.ts';
import { DeviceError } from './errors.ts';
import { platformTime } from './kernels.ts';
import { seatAddress } from './report-loss.ts';

const WASM_PAGE_BYTES = 65536;
const DEFAULT_HEAP_BYTES = 2 ** 31;
const SMALLEST_DEFAULT_HEAP_BYTES = 2 ** 26;
const HEAP_BYTES_PER_OBJECT = 64;

export interface MemorySettings {
  readonly threads: number;
  readonly deviceGroupSize: number;
  readonly validation: boolean;
  readonly watchdogMs: number;
  readonly heapBytes: number | undefined;
}

/** The header's words by address, and the bytes that they describe. */
function plan(threads: number, heapBytes: number) {
  const words = new Map<number, number>();
  let end = DEVICE_ADDRESS + Device.SIZE;
  const place = (pointer: number, bytes: number) => {
    const address = alignUp(end, PAGE_BYTES);
    words.set(pointer, address);
    end = address + bytes;
    return address;
  };

  for (let number = 0; number < QUEUE_COUNT; number++) {
    place(queueAddress(number) + Queue.ring, RING_CELLS * RING_CELL_BYTES);
    place(queueAddress(number) + Queue.interpreter, Interpreter.SIZE);
    if (familyOf(number) === 0) place(queueAddress(number) + Queue.passReserve, 2 * PASS_RESERVE_BYTES);
  }
  for (let seat = 0; seat <= threads; seat++) {
    place(seatAddress(seat) + Seat.stack, PROGRAM_STACK_BYTES);
    place(seatAddress(seat) + Seat.scratch, THREAD_SCRATCH_BYTES);
  }

  const table = DEVICE_ADDRESS + Device.objects;
  const capacity = Math.min(MAX_OBJECT_SLOTS, Math.floor(heapBytes / HEAP_BYTES_PER_OBJECT));
  place(table + ObjectTable.slots, capacity * ObjectSlot.SIZE);
  words.set(table + ObjectTable.capacity, capacity);
  words.set(table + ObjectTable.firstGeneration, 1 + Math.floor(Math.random() * MAX_GENERATION));

  const heap = DEVICE_ADDRESS + Device.heap;
  const pageCount = Math.floor(heapBytes / PAGE_BYTES);
  const bitmapBytes = alignUp(pageCount, 64) / 8;
  const takenPages = place(heap + Heap.takenPages, bitmapBytes);
  for (let page = pageCount; page < bitmapBytes * 8; page++) {
    const word = takenPages + (page >>> 5) * 4;
    words.set(word, (words.get(word) ?? 0) | (1 << (page & 31)));
  }
  place(heap + Heap.roomyPages, SIZE_CLASSES * bitmapBytes);
  place(heap + Heap.pages, pageCount * Page.SIZE);
  // One page more, so that a vector load at the end of the last block cannot trap.
  place(heap + Heap.start, (pageCount + 1) * PAGE_BYTES);
  words.set(heap + Heap.pageCount, pageCount).set(heap + Heap.bitmapBytes, bitmapBytes);
  return { words, bytes: end };
}

function reserve(settings: MemorySettings, heapBytes: number): WebAssembly.Memory {
  const { words, bytes } = plan(settings.threads, heapBytes);
  // Reserved whole, because growing would leave other threads with short views.
  const pages = Math.ceil(bytes / WASM_PAGE_BYTES);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  const u32 = new Uint32Array(memory.buffer);
  const f64 = new Float64Array(memory.buffer);
  for (const [address, value] of words) u32[address >>> 2] = value;
  u32[(DEVICE_ADDRESS + Device.threads) >>> 2] = settings.threads;
  u32[(DEVICE_ADDRESS + Device.deviceGroupSize) >>> 2] = settings.deviceGroupSize;
  u32[(DEVICE_ADDRESS + Device.validation) >>> 2] = Number(settings.validation);
  f64[(DEVICE_ADDRESS + Device.watchdogMs) >>> 3] = settings.watchdogMs;
  f64[(DEVICE_ADDRESS + Device.epoch) >>> 3] = platformTime();
  return memory;
}

/** Unless the user chose a size, it halves the heap until the platform accepts: phones refuse large reservations. */
export function createDeviceMemory(settings: MemorySettings): WebAssembly.Memory {
  for (let heapBytes = settings.heapBytes ?? DEFAULT_HEAP_BYTES; ; heapBytes /= 2) {
    try {
      return reserve(settings, heapBytes);
    } catch (cause) {
      if (settings.heapBytes === undefined && heapBytes > SMALLEST_DEFAULT_HEAP_BYTES) continue;
      const message = `Cannot create a device: the platform refused a heap of ${heapBytes} bytes. Ask for less memory or fewer threads.`;
      throw new DeviceError('out-of-host-memory', message, { cause });
    }
  }
}
