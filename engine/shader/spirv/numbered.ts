type Words<Text extends string> = Text extends `${infer First} ${infer Rest}` ? First | Words<Rest> : Text;

export type NameIn<Table> = Table extends ReadonlyMap<number, infer Name> ? Name : never;

/** Each run lists names whose numbers count up from its key. */
export function numbered<const Run extends string>(runs: Record<number, Run>): ReadonlyMap<number, Words<Run>> {
  const names = new Map<number, Words<Run>>();
  for (const key in runs) {
    let number = Number(key);
    for (const name of runs[key]!.split(' ')) names.set(number++, name as Words<Run>);
  }
  return names;
}
