import { invalid, tooLarge } from './errors.ts';
import { MAX_MODULE_BYTES } from './limits.ts';
import { HEADER_WORDS } from './parse.ts';

const MAGIC = 0x07230203;

/** A private copy of a module of either byte order, as words. */
export function copyWords(bytes: Uint8Array): Uint32Array {
  if (bytes.length > MAX_MODULE_BYTES) throw tooLarge('bytes', MAX_MODULE_BYTES);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const hasMagic = (littleEndian: boolean) => bytes.length >= 4 && view.getUint32(0, littleEndian) === MAGIC;
  if (!hasMagic(true) && !hasMagic(false)) {
    const isText = bytes.length > 0 && bytes.subarray(3, 32).every((byte) => byte >= 9 && byte < 127);
    const hint = isText ? '. It looks like text: compile GLSL with compileGlsl from lapilli/glsl' : '';
    throw invalid(`it does not begin with the magic number 0x07230203${hint}`);
  }
  if (bytes.length % 4 !== 0) throw invalid(`its ${bytes.length} bytes are not a whole number of words`);
  if (bytes.length < 4 * HEADER_WORDS) throw invalid('it ends inside its header');
  const words = new Uint32Array(bytes.length / 4);
  if (hasMagic(true)) new Uint8Array(words.buffer).set(bytes);
  else for (let i = 0; i < words.length; i++) words[i] = view.getUint32(4 * i);
  return words;
}
