// A model of wasm/runtime/ring.ts: three submissions race for one cell, and a producer may die at any step.
// Blocks are numbered from 1: block 1 is the cell, and the others are spills.
import { expect, test } from 'vitest';
import { act, explore, type Model, type Thread } from './explore.ts';

type Fault = 'publish without compare' | 'take cell without compare' | 'free cell before use';
const SUBMISSIONS = 3;

function producer(id: number, fault?: Fault, mortal = false): Thread {
  const orDie = (label: string) => (mortal ? [label, 'done'] : label);
  return {
    takeCell: (s, l) => {
      l.block = s.occupied && fault !== 'take cell without compare' ? 1 + id : 1;
      if (l.block === 1) s.occupied = 1;
      return orDie('fill');
    },
    fill: act((s, l) => Object.assign(s, { [`content${l.block}`]: id }), orDie('readInbox')),
    readInbox: act((s, l) => Object.assign(l, { head: s.head, count: s.count }), orDie('link')),
    link: act((s, l) => Object.assign(s, { [`link${l.block}`]: l.head }), orDie('publish')),
    publish: (s, l) => {
      if ((s.head !== l.head || s.count !== l.count) && fault !== 'publish without compare') return 'readInbox';
      Object.assign(s, { head: l.block, count: l.count + 1, published: s.published * 10 + id });
      return 'done';
    },
  };
}

function consumer(fault?: Fault): Thread {
  return {
    takeInbox: (s, l) => {
      if (s.head === 0) return undefined;
      Object.assign(l, { newest: s.head, oldest: 0 });
      s.head = 0;
      return 'reverse';
    },
    reverse: (s, l) => {
      const earlier = s[`link${l.newest}`];
      s[`link${l.newest}`] = l.oldest;
      Object.assign(l, { oldest: l.newest, newest: earlier });
      if (fault === 'free cell before use' && l.oldest === 1) s.occupied = 0;
      return earlier === 0 ? 'run' : 'reverse';
    },
    run: act((s, l) => Object.assign(s, { executed: s.executed * 10 + s[`content${l.oldest}`] }), 'advance'),
    advance: act((s, l) => Object.assign(l, { finished: l.oldest, oldest: s[`link${l.oldest}`] }), 'release'),
    release: (s, l) => {
      if (l.finished === 1) s.occupied = 0;
      s.completed++;
      return l.oldest === 0 ? 'takeInbox' : 'run';
    },
  };
}

function ring(fault?: Fault): Model {
  const blocks = [1, 2, 3, 4].flatMap((block) => [`content${block}`, `link${block}`]);
  const words = ['occupied', 'head', 'count', 'completed', 'published', 'executed', ...blocks];
  return {
    shared: Object.fromEntries(words.map((word) => [word, 0])),
    threads: [producer(1, fault, true), producer(2, fault), producer(3, fault), consumer(fault)],
    always: (s) => s.executed === 0 || String(s.published).startsWith(String(s.executed)),
    atRest: (s) => s.executed === s.published && s.completed === s.count && s.count >= SUBMISSIONS - 1,
  };
}

test('every published submission runs once, intact and in order, wherever a producer dies', () => {
  const { states, counterexample } = explore(ring());
  expect(counterexample).toBeUndefined();
  expect(states).toBeGreaterThan(1000);
});

test.each<Fault>(['publish without compare', 'take cell without compare', 'free cell before use'])(
  'the checker catches: %s',
  (fault) => expect(explore(ring(fault)).counterexample).toBeDefined(),
);
