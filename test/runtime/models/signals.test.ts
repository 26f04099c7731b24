// Models of the other three places where a thread sleeps: a parked queue (wasm/runtime/parking.ts), a waiting host
// (engine/queue/waiting.ts with wake.ts), and the owner of a set of tasks (tasks.ts). None has its timeout here.
import { expect, test } from 'vitest';
import { act, explore, type Model, type Thread } from './explore.ts';

const allDone = (_shared, labels: string[]) => labels.every((label) => label === 'done');

/** A queue waits for the counter to reach 2, while two threads each add one. */
function parking(looksAgain: boolean): Model {
  const signaller: Thread = {
    store: act((s) => s.counter++, 'readParked'),
    readParked: (s) => (s.parked ? 'markReady' : 'done'),
    markReady: act((s) => Object.assign(s, { ready: 1 }), 'done'),
  };
  const executor: Thread = {
    claim: (s) => (s.ready ? act(() => s.ready--, 'look')(s, {}) : undefined),
    look: (s) => (s.counter === 2 ? 'done' : 'parkIfNeeded'),
    parkIfNeeded: (s) => (s.parked ? 'claim' : 'park'),
    park: act((s) => s.parked++, looksAgain ? 'look' : 'claim'),
  };
  return { shared: { counter: 0, parked: 0, ready: 1 }, threads: [executor, signaller, signaller], atRest: allDone };
}

/** Two hosts wait for different values, while two threads each add one. */
function hostWaits(readsWordFirst: boolean): Model {
  const signaller: Thread = {
    store: act((s) => s.counter++, 'readFlag'),
    readFlag: (s) => (s.hostSleeps ? 'clearFlag' : 'done'),
    clearFlag: act((s) => Object.assign(s, { hostSleeps: 0 }), 'count'),
    count: act((s) => s.hostSignals++, 'notify'),
    notify: act((s) => Object.assign(s, { blocked1: 0, blocked2: 0 }), 'done'),
  };
  const waiter = (value: number): Thread => ({
    start: () => (readsWordFirst ? 'readWord' : 'setFlag'),
    readWord: act((s, l) => Object.assign(l, { seen: s.hostSignals }), readsWordFirst ? 'setFlag' : 'look'),
    setFlag: act((s) => Object.assign(s, { hostSleeps: 1 }), readsWordFirst ? 'look' : 'readWord'),
    look: (s) => (s.counter >= value ? 'done' : 'wait'),
    wait: act((s, l) => Object.assign(s, { [`blocked${value}`]: Number(s.hostSignals === l.seen) }), 'blocked'),
    blocked: (s) => (s[`blocked${value}`] ? undefined : 'start'),
  });
  const shared = { counter: 0, hostSleeps: 0, hostSignals: 0, blocked1: 0, blocked2: 0 };
  return { shared, threads: [waiter(1), waiter(2), signaller, signaller], atRest: allDone };
}

/** An owner waits for two tasks that other threads finish. */
function joining(announcesFirst: boolean): Model {
  const finisher: Thread = {
    finish: (s) => (--s.unfinished === 0 ? 'readFlag' : 'done'),
    readFlag: (s) => (s.ownerSleeps ? 'notify' : 'done'),
    notify: act((s) => Object.assign(s, { blocked: 0 }), 'done'),
  };
  const owner: Thread = {
    announce: act((s) => Object.assign(s, { ownerSleeps: Number(announcesFirst) }), 'look'),
    look: (s, l) => (Object.assign(l, { seen: s.unfinished }).seen === 0 ? 'done' : 'wait'),
    wait: act((s, l) => Object.assign(s, { blocked: Number(s.unfinished === l.seen) }), 'blocked'),
    blocked: (s) => (s.blocked ? undefined : 'look'),
  };
  return {
    shared: { unfinished: 2, ownerSleeps: 0, blocked: 0 },
    threads: [owner, finisher, finisher],
    atRest: allDone,
  };
}

test.each([parking, hostWaits, joining].map((model) => [model.name, model]))(
  '%s loses no wake-up, and would without its ordering',
  (_name, model) => {
    expect(explore(model(true)).counterexample).toBeUndefined();
    expect(explore(model(false)).counterexample).toBeDefined();
  },
);
