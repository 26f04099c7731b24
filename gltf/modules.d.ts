// Shaders are compiled to SPIR-V by the build (scripts/precompile-shaders.ts).
declare module '*.vert' {
  const spirv: Uint8Array;
  export default spirv;
}

declare module '*.frag' {
  const spirv: Uint8Array;
  export default spirv;
}

declare module 'draco3dgltf/draco_decoder_gltf_nodejs.js' {
  export default function createDecoder(options: object): Promise<object>;
}
