/** One scene, loaded into one API. */
export interface Renderer {
  readonly name: string;
  /** Issues every command of the scene, and finishes when the picture is complete. */
  frame(): void;
  /** rgba8, from the row at clip y = -1. */
  read(): Uint8Array;
}
