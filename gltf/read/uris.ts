// What a URI in a model may stand for: bytes written into it, or a file. Never anything on a network.
import { BufferUtils } from '@gltf-transform/core';
import { fail, quote } from '../errors.ts';
import { budget } from '../limits.ts';
import type { GltfLoadOptions } from '../types.ts';

/** A model's bytes, and the way to the files beside it. */
export interface OpenedModel {
  readonly bytes: Uint8Array;
  /** The real paths of all that has been read from disk. */
  readonly paths: readonly string[];
  /** The first of these spellings of a path that exists, if any. `subject` names it in errors. */
  read(spellings: readonly string[], subject: string): Promise<Uint8Array | undefined>;
}

const folded = (name: string) => name.normalize('NFC').toLowerCase();

/** Models move between file systems that differ on case and on how accents are composed. */
export function matchName(wanted: string, names: readonly string[]): string | undefined {
  if (names.includes(wanted)) return wanted;
  const alike = names.filter((name) => folded(name) === folded(wanted));
  return alike.length === 1 ? alike[0] : undefined;
}

const plainPath = (path: string) => path.replaceAll('\\', '/').replace(/(^|\/)(\.\/)+/g, '$1');

export function openBytes(bytes: Uint8Array, { files = {} }: GltfLoadOptions): OpenedModel {
  const add = budget('bytes of files');
  add(bytes.length);
  const byPath = new Map(Object.entries(files).map(([path, content]) => [plainPath(path), content]));
  return {
    bytes,
    paths: [],
    async read(spellings) {
      const path = spellings.map((wanted) => matchName(wanted, [...byPath.keys()])).find(Boolean);
      const content = path === undefined ? undefined : byPath.get(path);
      add(content?.length ?? 0);
      return content;
    },
  };
}

/** A percent sign that starts no valid escape is taken as it is. */
function percentDecoded(uri: string): string {
  return uri.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

function decodeDataUri(uri: string, subject: string): Uint8Array {
  const comma = uri.indexOf(',');
  if (comma < 0) fail(`${subject} is a data URI without data.`);
  const content = uri.slice(comma + 1);
  if (!/;base64$/i.test(uri.slice(0, comma))) {
    const raw = content.replace(/%([\da-f]{2})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
    return Uint8Array.from(raw, (character) => character.charCodeAt(0));
  }
  const base64 = percentDecoded(content).replace(/\s+/g, '').replaceAll('-', '+').replaceAll('_', '/');
  if (/[^\w+/=]|=[^=]/.test(base64) || base64.length % 4 === 1) fail(`${subject} is damaged: its base64 is invalid.`);
  return BufferUtils.createBufferFromDataURI(`data:;base64,${base64}`);
}

export const isDataUri = (uri: string): boolean => /^\s*data:/i.test(uri);

export async function readUri(model: OpenedModel, uri: string, subject: string): Promise<Uint8Array> {
  if (isDataUri(uri)) return decodeDataUri(uri, subject);
  // Exporters often leave names unescaped, so the URI as it stands is tried too.
  const spellings = [percentDecoded(uri), uri, percentDecoded(uri.trim())].map((spelling) =>
    plainPath(spelling).replace(/^file:(\/\/(localhost)?(?=\/))?(\/(?=[a-z]:))?/i, ''),
  );
  // A scheme has two letters or more, which tells it from a drive. Two slashes start the name of a host.
  if (spellings.some((path) => /^([a-z][a-z\d+.-]+:\/|\/\/|https?:|blob:)/i.test(path))) {
    fail(`${subject} is on a network, which a model may never reach. Put the file beside the model.`);
  }
  return (await model.read([...new Set(spellings)], subject)) ?? fail(`${subject} is missing.`);
}

/** Such as `The texture "wood.png"`, or `The texture images[2]`. */
export function describeResource(kind: string, place: string, uri: string | undefined): string {
  return `The ${kind} ${uri === undefined || isDataUri(uri) ? place : quote(uri)}`;
}
