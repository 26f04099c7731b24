// Reads and checks a model's files, and gives them to glTF-Transform.
import { type Document, type GLTF, type JSONDocument, Logger, WebIO } from '@gltf-transform/core';
import { fail, GltfError, reasonOf } from '../errors.ts';
import { type EncodedImage, inspectImage } from '../images/header.ts';
import { budget } from '../limits.ts';
import { checkLength, type Json, readContainer, refusePointer } from './container.ts';
import { checkDracoSizes } from './draco-header.ts';
import { DRACO, MESHOPT, selectExtensions } from './extensions.ts';
import { checkExtents, orderNodes, storedRange } from './extents.ts';
import { checkSchema } from './schema.ts';
import { describeResource, type OpenedModel, readUri } from './uris.ts';

/** A checked model, with nothing decoded yet. */
export interface Asset extends ReturnType<typeof orderNodes> {
  readonly json: Json;
  readonly warnings: string[];
  /** By index, those that buffer views are read from. */
  readonly buffers: ReadonlyMap<number, Uint8Array>;
  /** By index, those that meshes show. */
  readonly images: ReadonlyMap<number, EncodedImage>;
}

/** Writes out what glTF-Transform would otherwise get wrong. */
function spellOut(json: Json): void {
  for (const view of json.bufferViews ?? []) if (view.byteStride === 0) delete view.byteStride;
  for (const { sparse } of json.accessors ?? []) {
    // It would take the accessor's own offset for a missing one.
    for (const part of sparse ? [sparse.indices, sparse.values] : []) part.byteOffset ??= 0;
  }
  for (const texture of json.textures ?? []) {
    texture.source ??= (texture.extensions?.EXT_texture_webp as { source: number } | undefined)?.source;
  }
}

/** The images of the materials that meshes use. A texture without an image is taken out of its material. */
function shownImages({ meshes = [], materials = [], textures = [] }: Json, warnings: string[]): Set<number> {
  const used = new Set(meshes.flatMap(({ primitives }) => primitives.map(({ material }) => material)));
  const shown = new Set<number>();
  for (const [index, material] of materials.entries()) {
    const visit = <Holder>(holder: Holder, ...slots: (keyof Holder)[]) => {
      for (const slot of slots) {
        const info = holder[slot] as GLTF.ITextureInfo | undefined;
        if (!info) continue;
        const { source } = textures[info.index]!;
        if (source === undefined) delete holder[slot];
        if (!used.has(index)) continue;
        if (source !== undefined) shown.add(source);
        else warnings.push(`textures[${info.index}] has no image in a supported format, and is ignored.`);
      }
    };
    visit(material, 'normalTexture', 'occlusionTexture', 'emissiveTexture');
    visit(material.pbrMetallicRoughness ?? {}, 'baseColorTexture', 'metallicRoughnessTexture');
  }
  return shown;
}

export async function readAsset(model: OpenedModel): Promise<Asset> {
  const { json, binary } = readContainer(model.bytes);
  checkSchema(json);
  const warnings = selectExtensions(json);
  spellOut(json);
  checkExtents(json);
  const hierarchy = orderNodes(json);

  const byUri = new Map<string, Uint8Array>();
  async function read(uri: string, subject: string): Promise<Uint8Array> {
    const bytes = byUri.get(uri) ?? (await readUri(model, uri, subject));
    refusePointer(subject, bytes);
    byUri.set(uri, bytes);
    return bytes;
  }

  const buffers = new Map<number, Uint8Array>();
  for (const index of new Set(json.bufferViews?.map((view) => storedRange(view).buffer))) {
    const { uri, byteLength } = json.buffers![index]!;
    const subject = describeResource('buffer', `buffers[${index}]`, uri);
    const bytes = uri ? await read(uri, subject) : (binary ?? fail(`${subject} has neither a URI nor a binary chunk.`));
    checkLength(subject, bytes.length, byteLength);
    buffers.set(index, bytes);
  }
  function viewBytes(index: number): Uint8Array {
    const { buffer, byteOffset = 0, byteLength } = storedRange(json.bufferViews![index]!);
    return buffers.get(buffer)!.subarray(byteOffset, byteOffset + byteLength);
  }
  checkDracoSizes(json, viewBytes);

  const images = new Map<number, EncodedImage>();
  const [addPixels, addBytes] = [budget('pixels in all images'), budget('bytes of files')];
  for (const index of shownImages(json, warnings)) {
    const { uri, bufferView } = json.images![index]!;
    const subject = describeResource('texture', `images[${index}]`, uri);
    if (bufferView === undefined && !uri) fail(`${subject} has neither a URI nor a buffer view.`);
    const image = inspectImage(bufferView === undefined ? await read(uri!, subject) : viewBytes(bufferView), subject);
    addPixels(image.width * image.height);
    addBytes(image.bytes.length);
    images.set(index, image);
  }
  return { json, warnings, buffers, images, ...hierarchy };
}

const NO_BYTES = 'none';

/** The accessors, meshes, materials and cameras, in the JSON's order. Its textures only stand for `asset.images`. */
export async function toDocument({ json, buffers }: Asset): Promise<Document> {
  // Only `readJSON` is called, which has every resource already and so fetches nothing.
  const io = new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT));
  const used = json.extensionsUsed ?? [];
  if (used.length > 0) await (await import('./register-extensions.ts')).registerExtensions(io, used);
  const resources = Object.fromEntries([[NO_BYTES, new Uint8Array()], ...buffers]);
  const named = {
    ...json,
    // These are read straight from the JSON: a document takes seconds to link the nodes of a large scene.
    nodes: [],
    scenes: [],
    scene: undefined,
    skins: [],
    animations: [],
    buffers: json.buffers?.map((buffer, index) => ({ ...buffer, uri: buffers.has(index) ? `${index}` : NO_BYTES })),
    images: json.images?.map(() => ({ uri: NO_BYTES })),
  };
  try {
    return await io.readJSON({ json: named, resources } as JSONDocument);
  } catch (cause) {
    if (cause instanceof GltfError) throw cause;
    const compression = used.includes(DRACO) ? 'Draco ' : used.includes(MESHOPT) ? 'meshopt ' : '';
    return fail(`The model's ${compression}data is damaged: ${reasonOf(cause)}.`, cause);
  }
}
