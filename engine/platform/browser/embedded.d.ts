// Files that the browser bundle carries inside it (see scripts/bundle.ts).

declare module '*?source' {
  /** The script, bundled with all that it imports. */
  const source: string;
  export default source;
}

declare module '*.wasm' {
  const base64: string;
  export default base64;
}
