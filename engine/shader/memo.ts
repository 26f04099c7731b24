// Programs often make many pipelines from one pair of shaders. This keeps a thread's latest results for each shader,
// in its own memory and for no longer than the shader lives.

const MOST_KEPT = 16;

export class ShaderMemo<Shader extends object, Result> {
  readonly #kept = new WeakMap<Shader, Map<string, Result>>();

  get(shader: Shader, key: string, make: () => Result): Result {
    const results = this.#kept.get(shader) ?? new Map<string, Result>();
    const result = results.get(key) ?? make();
    results.delete(key);
    if (results.size >= MOST_KEPT) results.delete(results.keys().next().value!);
    this.#kept.set(shader, results.set(key, result));
    return result;
  }
}
