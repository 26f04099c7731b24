// From a file's bytes to its JSON and binary chunk. The content decides what it is, never the file's name.
import type { GLTF } from '@gltf-transform/core';
import { fail, grouped, quote, reasonOf } from '../errors.ts';
import { checkLimit } from '../limits.ts';

export type Json = GLTF.IGLTF;

export interface Container {
  readonly json: Json;
  readonly binary?: Uint8Array;
}

const GLB_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const hasText = (bytes: Uint8Array, offset: number, text: string): boolean =>
  [...text].every((character, index) => bytes[offset + index] === character.charCodeAt(0));

export function checkLength(subject: string, length: number, needed: number): void {
  if (length < needed) fail(`${subject} is truncated: it has ${grouped(length)} bytes, and needs ${grouped(needed)}.`);
}

export function refusePointer(subject: string, bytes: Uint8Array): void {
  if (hasText(bytes, 0, 'version https://git-lfs')) fail(`${subject} is only a Git LFS pointer. Run "git lfs pull".`);
}

/** JSON starts with an ASCII character, so a zero byte shows UTF-16 even without a byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xfe || first === 0) return 'utf-16be';
  return first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
}

/** Padding, and the end-of-file mark of DOS. */
const isFiller = (code: number) => code === 0 || code === 0x1a;

function parseJson(bytes: Uint8Array): Json {
  checkLimit('The model', bytes.length, 'bytes of JSON');
  // Browsers decode no shared memory.
  const decoded = new TextDecoder(encodingOf(bytes)).decode(new Uint8Array(bytes)).trim();
  let end = decoded.length;
  while (isFiller(decoded.charCodeAt(end - 1))) end--;
  const text = decoded.slice(0, end);
  if (text === '') fail('The file is empty.');
  if (text[0] !== '{') fail('The file is not glTF: it is neither a .glb nor a JSON object.');
  let json: Json;
  try {
    json = JSON.parse(text);
  } catch (cause) {
    const position = Number(/position (\d+)/.exec(reasonOf(cause))?.[1] ?? 0);
    const cutShort = position >= text.length || /end of (JSON|data)|EOF/.test(reasonOf(cause));
    fail(cutShort ? 'The file is truncated: its JSON stops short.' : `The JSON is invalid: ${reasonOf(cause)}.`, cause);
  }
  const version = json.asset?.version;
  if (version === undefined) fail('The file is not glTF: its JSON has no asset.version.');
  const needed = json.asset.minVersion ?? '2.0';
  if (!/^2(\.|$)/.test(String(version))) fail(`The file is glTF ${quote(version)}, and only 2.0 is supported.`);
  if (needed !== '2.0') fail(`The file needs glTF ${quote(needed)}, and only 2.0 is supported.`);
  json.asset.version = '2.0';
  return json;
}

function readGlb(bytes: Uint8Array): Container {
  checkLength('The file', bytes.length, GLB_HEADER_BYTES + CHUNK_HEADER_BYTES);
  const view = viewOf(bytes);
  const [version, length] = [view.getUint32(4, true), view.getUint32(8, true)];
  if (version !== 2) fail(`The file is a .glb of version ${version}, and only version 2 is supported.`);
  checkLength('The file', bytes.length, length);
  const chunkAt = (offset: number, type: string) => {
    if (offset + CHUNK_HEADER_BYTES > length || !hasText(bytes, offset + 4, type)) return undefined;
    const end = offset + CHUNK_HEADER_BYTES + view.getUint32(offset, true);
    checkLength('The file', bytes.length, end);
    return bytes.subarray(offset + CHUNK_HEADER_BYTES, end);
  };
  const text = chunkAt(GLB_HEADER_BYTES, 'JSON') ?? fail('The .glb is damaged: it does not start with a JSON chunk.');
  return { json: parseJson(text), binary: chunkAt(GLB_HEADER_BYTES + CHUNK_HEADER_BYTES + text.length, 'BIN\0') };
}

export function readContainer(bytes: Uint8Array): Container {
  refusePointer('The file', bytes);
  const content = hasText(bytes, 0, '\xef\xbb\xbfglTF') ? bytes.subarray(3) : bytes;
  return hasText(content, 0, 'glTF') ? readGlb(content) : { json: parseJson(content) };
}
