import type { ShaderModule, ShaderReflection } from '../api/shader.ts';
import { badArgument, checkOptions, show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { ShaderError } from '../device/errors.ts';
import { expectObject, ObjectBase } from '../device/object-base.ts';
import { type ObjectEntry, registerWrapper } from '../device/objects.ts';
import { ObjectKind } from '../layout/objects.ts';
import { ShaderModuleRecord } from '../layout/shader-module.ts';
import { copyWords } from '../shader/spirv/binary.ts';
import { loadModule } from '../shader/spirv/index.ts';
import { reflect } from '../shader/spirv/reflection.ts';

const KIND = ObjectKind['shader-module'];
const ACTION = 'create a shader module';

class ShaderModuleObject extends ObjectBase implements ShaderModule {
  /** This thread's unshared copy, with which its parsed form is cached. */
  readonly #words: Uint32Array;
  #reflection: ShaderReflection | undefined;

  constructor(entry: ObjectEntry, words?: Uint32Array) {
    super(entry);
    const { u32 } = entry.context;
    const first = (entry.address + ShaderModuleRecord.words) >>> 2;
    this.#words = words ?? u32.slice(first, first + u32[(entry.address + ShaderModuleRecord.wordCount) >>> 2]!);
  }

  static wordsOf(module: ShaderModuleObject): Uint32Array {
    return module.#words;
  }

  get reflection(): ShaderReflection {
    this.#reflection ??= naming(this.label, () => reflect(loadModule(this.#words)));
    return this.#reflection;
  }
}

registerWrapper(KIND, (entry) => new ShaderModuleObject(entry));

export function createShaderModule(
  context: DeviceContext,
  spirv: ArrayBufferView | ArrayBuffer,
  options: { label?: string } = {},
): ShaderModule {
  const { label } = checkOptions(options, ACTION);
  const words = naming(label, () => copyWords(bytesOf(spirv)));
  naming(label, () => loadModule(words));
  return context.objects.create(KIND, { size: ShaderModuleRecord.SIZE + words.byteLength, label }, (entry) => {
    context.u32[(entry.address + ShaderModuleRecord.wordCount) >>> 2] = words.length;
    context.u32.set(words, (entry.address + ShaderModuleRecord.words) >>> 2);
    return new ShaderModuleObject(entry, words);
  });
}

/** The words of a user's argument, which must be a live shader module of this device. Do not change them. */
export function spirvOf(context: DeviceContext, module: ShaderModule): Uint32Array {
  return ShaderModuleObject.wordsOf(expectObject(context, module, KIND, 'create a pipeline'));
}

/** Runs `work`, and adds a module's label to any ShaderError from it. */
export function naming<T>(label: string | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (label && error instanceof ShaderError) error.message += ` (shader module ${show(label)})`;
    throw error;
  }
}

function bytesOf(spirv: ArrayBufferView | ArrayBuffer): Uint8Array {
  if (ArrayBuffer.isView(spirv)) return new Uint8Array(spirv.buffer, spirv.byteOffset, spirv.byteLength);
  // Unlike instanceof, the tag holds for a buffer from another realm, such as a test runner's.
  if (Object.prototype.toString.call(spirv).endsWith('ArrayBuffer]')) return new Uint8Array(spirv);
  const hint = typeof spirv === 'string' ? ' (compileGlsl in lapilli/glsl makes one from GLSL)' : '';
  throw badArgument(ACTION, 'the SPIR-V', `a Uint32Array, Uint8Array or ArrayBuffer${hint}`, spirv);
}
