/** Calls `make` once for each key, which is its argument unless `keyOf` is given. */
export function memoize<Argument, Result>(
  make: (argument: Argument) => Result,
  keyOf: (argument: Argument) => unknown = (argument) => argument,
): (argument: Argument) => Result {
  const results = new Map<unknown, Result>();
  return (argument) => {
    const key = keyOf(argument);
    if (!results.has(key)) results.set(key, make(argument));
    return results.get(key) as Result;
  };
}
