// Conversion programs are compiled on first use, by whichever thread records it, and last as long as the device.
import type { DeviceContext } from '../device/context.ts';
import { DeviceError } from '../device/errors.ts';
import { Root } from '../layout/device.ts';
import { CachedConversion } from '../layout/transfer.ts';
import { writeFields } from '../resources/resource.ts';
import { compile } from '../shader/compile.ts';
import { buildConversion, type ConversionKind } from '../shader/texture/conversion.ts';

const METHODS = ['nearest', 'linear', 'resolve'];

const keyOf = ({ method, source, destination, volume }: ConversionKind) =>
  source.id | (destination.id << 8) | (METHODS.indexOf(method) << 16) | (Number(volume) << 24);

/** Two threads that miss at once each add a program. Both are right, and one is never found again. */
function addProgram(context: DeviceContext, kind: ConversionKind, head: number): number {
  const { u32, heap, programs } = context;
  const compiled = compile([buildConversion(kind)]);
  let link = 0;
  try {
    link = heap.allocate(CachedConversion.SIZE, 'a blit');
    const program = programs.create(compiled);
    for (;;) {
      const next = Atomics.load(u32, head);
      writeFields(context, link, CachedConversion, { next, key: keyOf(kind), program });
      if (Atomics.compareExchange(u32, head, next, link) === next) return program;
    }
  } catch (error) {
    heap.free(link);
    if (error instanceof DeviceError) return 0;
    throw error;
  }
}

/** Gives 0 when the heap has no room for it. */
export function conversionProgram(context: DeviceContext, kind: ConversionKind): number {
  const { u32 } = context;
  const head = context.rootIndex(Root['transfer-programs']);
  for (let link = Atomics.load(u32, head); link !== 0; link = u32[(link + CachedConversion.next) >>> 2]!) {
    if (u32[(link + CachedConversion.key) >>> 2] === keyOf(kind)) return u32[(link + CachedConversion.program) >>> 2]!;
  }
  return addProgram(context, kind, head);
}
