import type { Image } from 'lapilli';

/** A .glb or .gltf file: its bytes, or in Node its path or `file:` URL. */
export type GltfSource = string | { readonly href: string } | Uint8Array | ArrayBuffer;

/** Options of {@link createGltfRenderer}. */
export interface GltfRendererOptions {
  /** Samples per pixel. Default 4. */
  samples?: 1 | 4;
  /** Threads that record a scene of 4,096 draws or more. Default: the core count, up to 4. With 0, the caller records. */
  recorders?: number;
}

/** How a model is read. */
export interface GltfLoadOptions {
  /** By index or name. Default: the file's default scene, or else its first. */
  scene?: number | string;
  /** For a model given as bytes: the files that it refers to, by their paths from the model. */
  files?: Readonly<Record<string, Uint8Array>>;
  /** For a model given as a path: folders that it may read from, besides its own. */
  allowRead?: readonly string[];
}

/** A camera that stands as near as it can while it sees the whole model. */
export interface OrbitCamera {
  /** Degrees around the vertical axis: 0 looks from +Z, the front, and 90 from +X. Default 30. */
  azimuth?: number;
  /** Degrees above the horizon, from -90 to 90. Default 22. */
  elevation?: number;
  /** Magnifies the picture. Default 1. */
  zoom?: number;
  /** The angle of view across the picture's shorter side, in degrees. Default 30. */
  fov?: number;
}

/** What a picture shows. */
export interface GltfViewOptions {
  /** An orbit camera, the default, or the index or name of one of the model's `cameras`. */
  camera?: OrbitCamera | number | string;
  /**
   * Degrees by which the camera, of either kind, is carried on around the model's vertical axis. Given any, even 0,
   * an orbit camera leaves room for a whole revolution, and so keeps its distance from one picture to the next.
   */
  turn?: number;
  /** Seconds into the animation, which holds its last pose. Without this and `animation`, nothing is animated. */
  time?: number;
  /** By index or name. Default: every animation that moves nothing that an earlier one moves. */
  animation?: number | string;
  /** 'transparent', 'white', 'black', or sRGB as `#rgb`, `#rgba`, `#rrggbb` or `#rrggbbaa`. Default '#dfe3e8'. */
  background?: string;
  /** The default, 'auto', is the file's lights with a little ambient light, or the studio's if the file has none. */
  lights?: 'auto' | 'studio' | 'file';
  /** Multiplies all light that surfaces reflect. Default 1. */
  exposure?: number;
}

/** What a picture shows, and its size. */
export interface GltfRenderOptions extends GltfViewOptions {
  /** Default 1024. */
  width?: number;
  /** Default 1024. */
  height?: number;
}

/** Rows of sRGB pixels from the top, as red, green, blue and straight alpha bytes. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** One scene of a glTF file, in a device's memory. Its pictures are drawn one at a time, in the order of the calls. */
export interface GltfModel extends AsyncDisposable {
  /** What was left out, such as an optional extension that is not supported. */
  readonly warnings: readonly string[];
  /** The scene's own cameras. */
  readonly cameras: readonly { readonly name: string }[];
  /** The duration is in seconds. */
  readonly animations: readonly { readonly name: string; readonly duration: number }[];
  /** The real paths of the files that were read from disk. */
  readonly paths: readonly string[];
  render(options?: GltfRenderOptions): Promise<Picture>;
  /** Leaves the bytes that `render` would give in an 'rgba8unorm' or 'rgba8unorm-srgb' image, at that image's size. */
  draw(target: Image, options?: GltfViewOptions): Promise<void>;
  /** Waits for the pictures under way, then frees the model's memory. */
  destroy(): Promise<void>;
}

/** Loads models, which share its pipelines and threads. Idle, it lets Node exit. */
export interface GltfRenderer extends AsyncDisposable {
  /** Rejects with a {@link GltfError} if the file is at fault. */
  load(source: GltfSource, options?: GltfLoadOptions): Promise<GltfModel>;
  /** Destroys its models and pipelines and stops its threads. The device stays. */
  destroy(): Promise<void>;
}
