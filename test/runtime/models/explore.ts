// A small explicit-state model checker. It runs every interleaving of some threads, one atomic step at a time.

type Words = Record<string, number>;

/** One atomic step. It gives the label of the next, several labels for a free choice, or nothing while it is blocked. */
export type Step = (shared: Words, local: Words) => string | string[] | undefined;

/** Steps by label. A thread begins at its first step and ends at the label 'done'. */
export type Thread = Record<string, Step>;

export interface Model {
  shared: Words;
  threads: Thread[];
  /** Must hold in every state. */
  always?: (shared: Words) => boolean;
  /** Must hold when no thread can move. */
  atRest: (shared: Words, labels: string[]) => boolean;
}

interface State {
  shared: Words;
  labels: string[];
  locals: Words[];
  previous?: State;
  move?: string;
}

function successors(model: Model, state: State): State[] {
  return state.labels.flatMap((label, index) => {
    if (label === 'done') return [];
    const shared = { ...state.shared };
    const local = { ...state.locals[index] };
    return [model.threads[index][label](shared, local) ?? []].flat().map((next) => ({
      shared,
      labels: state.labels.with(index, next),
      locals: state.locals.with(index, local),
      previous: state,
      move: `${index}:${label}`,
    }));
  });
}

function movesTo(state: State): string[] {
  return state.previous ? [...movesTo(state.previous), state.move] : [];
}

/** Gives the number of states, and the moves that lead to a bad one if there is any. */
export function explore(model: Model): { states: number; counterexample?: string[] } {
  const labels = model.threads.map((thread) => Object.keys(thread)[0]);
  const pending: State[] = [{ shared: model.shared, labels, locals: labels.map(() => ({})) }];
  const seen = new Set<string>();
  for (let state = pending.pop(); state; state = pending.pop()) {
    const next = successors(model, state);
    const isBad = model.always?.(state.shared) === false || (!next.length && !model.atRest(state.shared, state.labels));
    if (isBad) return { states: seen.size, counterexample: movesTo(state) };
    for (const successor of next) {
      const key = `${Object.values(successor.shared)} ${successor.labels} ${JSON.stringify(successor.locals)}`;
      if (seen.size !== seen.add(key).size) pending.push(successor);
    }
  }
  return { states: seen.size };
}

/** A step that makes one change and goes on. */
export const act =
  (change: (shared: Words, local: Words) => unknown, next: string | string[]): Step =>
  (shared, local) => {
    change(shared, local);
    return next;
  };
