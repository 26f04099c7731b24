// A model of how workers sleep and wake: ring.ts, scheduler.ts, worker.ts and helping.ts in wasm/runtime/.
// Only a dozing worker has a timeout, so a lost wake-up shows as work that is left when nothing can move.
import { expect, test } from 'vitest';
import { act, explore, type Model, type Thread } from './explore.ts';

type Fault =
  'no look after announcing sleep' | 'no count of wake-ups' | 'helper leaves silently' | 'claim keeps no mark';
interface Setup {
  workers: number;
  /** The queue of each submission. */
  submissions: number[];
  helps: boolean;
  fault?: Fault;
}

const runnable = (s) => s.ready & ~s.claimed;
const canWork = (s, { workers }: Setup) => runnable(s) !== 0 && s.running < workers;

/** `wakeWorkers(1)`. A notify takes a token that any one of the blocked workers can consume. */
const wakeOne = (name: string, next: string, { fault }: Setup): Thread => ({
  [name]: (s) => (s.sleeping === 0 ? next : `${name}.count`),
  [`${name}.count`]: act((s) => fault === 'no count of wake-ups' || s.wakeUps++, `${name}.notify`),
  [`${name}.notify`]: act((s) => s.blocked > s.tokens && s.tokens++, next),
});

/** `workOnce`, from a claim to its release. */
const workOnce = (wanted: number, next: string, idle: string, setup: Setup): Thread => ({
  claim: (s, l) => {
    const candidates = runnable(s) & wanted;
    if (candidates === 0) return idle;
    l.queue = candidates & -candidates;
    s.ready &= ~l.queue;
    if (setup.fault !== 'claim keeps no mark') s.claimed |= l.queue;
    s.overlaps += Number((s.executing & l.queue) !== 0);
    s.executing |= l.queue;
    return 'passOn';
  },
  passOn: (s) => (canWork(s, setup) ? 'wakeNext' : 'run'),
  ...wakeOne('wakeNext', 'run', setup),
  run: (s, l) => {
    s[`inbox${l.queue}`] = Math.max(0, s[`inbox${l.queue}`] - 1);
    return s[`inbox${l.queue}`] > 0 ? 'requeue' : 'release';
  },
  requeue: act((s, l) => Object.assign(s, { ready: s.ready | l.queue }), 'release'),
  release: (s, l) => {
    Object.assign(s, { claimed: s.claimed & ~l.queue, executing: s.executing & ~l.queue });
    l.queue = 0;
    return next;
  },
});

const takePermit =
  (granted: string, refused: string, { workers }: Setup) =>
  (s) => {
    if (s.running === workers) return refused;
    s.running++;
    return granted;
  };

function worker(setup: Setup): Thread {
  return {
    readWakeUps: act((s, l) => Object.assign(l, { queue: 0, dozes: 0, seen: s.wakeUps }), 'announce'),
    announce: act((s) => s.sleeping++, 'startDozing'),
    startDozing: (s, l) => {
      l.dozes = Number(s.hostHelped && s.lookouts === 0);
      if (l.dozes) Object.assign(s, { hostHelped: 0, lookouts: 1 });
      return setup.fault === 'no look after announcing sleep' ? 'wait' : 'look';
    },
    look: (s) => (canWork(s, setup) ? 'stopDozing' : 'wait'),
    wait: (s, l) => {
      const changed = s.wakeUps !== l.seen;
      l.seen = 0;
      if (changed) return 'stopDozing';
      s.blocked++;
      return 'blocked';
    },
    blocked: (s, l) => {
      if (s.tokens === 0 && !l.dozes) return undefined;
      Object.assign(s, { blocked: s.blocked - 1, tokens: Math.max(0, s.tokens - 1) });
      return 'stopDozing';
    },
    stopDozing: (s, l) => {
      s.lookouts -= l.dozes;
      Object.assign(l, { dozes: 0, seen: 0 });
      return 'rise';
    },
    rise: act((s) => s.sleeping--, 'serve'),
    serve: (s) => (runnable(s) === 0 ? 'readWakeUps' : 'takePermit'),
    takePermit: takePermit('claim', 'readWakeUps', setup),
    ...workOnce(3, 'claim', 'startSpinning', setup),
    startSpinning: act((s) => s.lookouts++, 'stopSpinning'),
    stopSpinning: act((s) => s.lookouts--, 'lookAgain'),
    lookAgain: (s) => (runnable(s) === 0 ? 'returnPermit' : 'claim'),
    returnPermit: act((s) => s.running--, 'readWakeUps'),
  };
}

/** Submits, and then perhaps helps with the first queue. */
function host(setup: Setup): Thread {
  const steps = setup.submissions.map((queue, index): Thread => {
    const next = index + 1 < setup.submissions.length ? `publish${index + 1}` : 'maybeHelp';
    return {
      [`publish${index}`]: act((s) => s[`inbox${queue}`]++, `markReady${index}`),
      [`markReady${index}`]: act((s) => Object.assign(s, { ready: s.ready | queue }), `readLookouts${index}`),
      [`readLookouts${index}`]: (s) => (s.lookouts === 0 ? `wake${index}` : next),
      ...wakeOne(`wake${index}`, next, setup),
    };
  });
  return Object.assign({}, ...steps, {
    maybeHelp: () => (setup.helps ? ['takePermit', 'done'] : 'done'),
    takePermit: takePermit('claim', 'done', setup),
    ...workOnce(1, 'returnPermit', 'returnPermit', setup),
    returnPermit: act((s) => s.running--, setup.fault === 'helper leaves silently' ? 'done' : 'leave'),
    leave: (s) => (canWork(s, setup) ? 'wakeLast' : 'done'),
    ...wakeOne('wakeLast', 'done', setup),
  });
}

function scheduler(setup: Setup): Model {
  const words = 'inbox1 inbox2 ready claimed executing overlaps running lookouts sleeping wakeUps blocked tokens';
  return {
    shared: { ...Object.fromEntries(words.split(' ').map((word) => [word, 0])), hostHelped: Number(setup.helps) },
    threads: [host(setup), ...Array.from({ length: setup.workers }, () => worker(setup))],
    always: (s) => s.overlaps === 0 && s.running <= setup.workers,
    atRest: (s) => s.inbox1 + s.inbox2 === 0 && s.running === 0 && s.blocked === setup.workers,
  };
}

const ONE_WORKER: Setup = { workers: 1, submissions: [1, 2, 1], helps: true };
const TWO_WORKERS: Setup = { workers: 2, submissions: [1, 1], helps: false };

test.each([ONE_WORKER, TWO_WORKERS, { workers: 2, submissions: [1], helps: true }])(
  'all work runs, one thread to a queue, and then every worker sleeps: %o',
  (setup) => {
    const { states, counterexample } = explore(scheduler(setup));
    expect(counterexample).toBeUndefined();
    expect(states).toBeGreaterThan(1000);
  },
);

test.each<[Fault, Setup]>([
  ['no look after announcing sleep', ONE_WORKER],
  ['no count of wake-ups', ONE_WORKER],
  ['helper leaves silently', ONE_WORKER],
  ['claim keeps no mark', TWO_WORKERS],
])('the checker catches: %s', (fault, setup) => {
  expect(explore(scheduler({ ...setup, fault })).counterexample).toBeDefined();
});
