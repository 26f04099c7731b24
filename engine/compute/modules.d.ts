/** The build compiles the shader to SPIR-V. */
declare module '*.comp' {
  const spirv: Uint8Array;
  export default spirv;
}
