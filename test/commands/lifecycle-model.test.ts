// Random legal and illegal calls, against a model that shares no code or method with the engine: it keeps a state
// for each buffer and invalidates parents eagerly, as the specification words it.
import fc from 'fast-check';
import { ValidationError } from 'lapilli';
import { expect, test } from 'vitest';
import { sharedDevice } from '../support/vuid.ts';

const POOLS = [true, true, false];
const LEVELS = ['primary', 'primary', 'secondary', 'secondary', 'secondary', 'primary'];
const RESOURCES = 2;

const poolOf = (index: number) => index % POOLS.length;
const fresh = (index: number) => ({ pool: poolOf(index), level: LEVELS[index], phase: 'initial', runs: 0, uses: [] });

class Model {
  buffers = LEVELS.map((_, index) => fresh(index));
  resources = Array.from({ length: RESOURCES }, () => ({}));
  submissions = [];

  stateOf = (buffer) => (buffer.runs > 0 ? 'pending' : buffer.phase);
  tree = (buffer) => [buffer, ...buffer.uses.filter((used) => used.level).flatMap(this.tree)];
  depth = (buffer) => Math.max(0, ...buffer.uses.filter((used) => used.level).map((used) => 1 + this.depth(used)));

  invalidateUsers(used) {
    for (const buffer of this.buffers.filter(({ uses }) => uses.includes(used))) this.moveTo(buffer, 'invalid');
  }

  moveTo(buffer, phase) {
    Object.assign(buffer, { phase, uses: [] });
    this.invalidateUsers(buffer);
  }

  // Each call gives false, and changes nothing, if it is illegal.
  begin(index, usage) {
    const buffer = this.buffers[index];
    if (buffer.runs > 0 || buffer.phase === 'recording') return false;
    if (buffer.phase !== 'initial' && !POOLS[buffer.pool]) return false;
    this.moveTo(buffer, 'recording');
    buffer.usage = usage;
    return true;
  }

  end(index) {
    if (this.buffers[index].phase !== 'recording') return false;
    this.buffers[index].phase = 'executable';
    return true;
  }

  reset(index) {
    const buffer = this.buffers[index];
    if (buffer.runs > 0 || !POOLS[buffer.pool]) return false;
    this.moveTo(buffer, 'initial');
    return true;
  }

  reallocate(index) {
    if (this.buffers[index].runs > 0) return false;
    this.moveTo(this.buffers[index], 'initial');
    return true;
  }

  resetPool(index) {
    const members = this.buffers.filter(({ pool }) => pool === poolOf(index));
    if (members.some(({ runs }) => runs > 0)) return false;
    for (const buffer of members) this.moveTo(buffer, 'initial');
    for (const buffer of members) buffer.phase = 'initial';
    return true;
  }

  use(index, _usage, other) {
    if (this.buffers[index].phase !== 'recording') return false;
    this.buffers[index].uses.push(this.resources[other % RESOURCES]);
    return true;
  }

  replaceResource(index) {
    const resource = this.resources[index % RESOURCES];
    if (this.buffers.some(({ runs, uses }) => runs > 0 && uses.includes(resource))) return false;
    this.invalidateUsers(resource);
    return true;
  }

  execute(index, _usage, other) {
    const [parent, child] = [this.buffers[index], this.buffers[other]];
    if (parent.phase !== 'recording' || child.level !== 'secondary' || child.phase !== 'executable') return false;
    if (child.usage !== 'simultaneousUse') {
      if (child.runs > 0 || parent.uses.includes(child)) return false;
      this.invalidateUsers(child);
    }
    // Taking the child from its old parent may have invalidated this one too.
    if (parent.phase === 'recording') parent.uses.push(child);
    return true;
  }

  submit(index) {
    const primary = this.buffers[index];
    if (primary.level !== 'primary' || primary.phase !== 'executable') return false;
    const all = this.tree(primary);
    const isBusy = (buffer) => buffer.runs > 0 || all.indexOf(buffer) !== all.lastIndexOf(buffer);
    if (all.some((buffer) => buffer.usage !== 'simultaneousUse' && isBusy(buffer))) return false;
    for (const buffer of all) buffer.runs++;
    this.submissions.push(all);
    return true;
  }

  finish() {
    const all = this.submissions.shift() ?? [];
    for (const buffer of all) buffer.runs--;
    for (const buffer of all) if (buffer.usage === 'oneTimeSubmit') this.moveTo(buffer, 'invalid');
    return true;
  }
}

function createEngine(device) {
  const pools = POOLS.map((resetCommandBuffer) => device.createCommandPool({ resetCommandBuffer }));
  const allocate = (index) => pools[poolOf(index)].allocate(LEVELS[index]);
  const buffers = LEVELS.map((_, index) => allocate(index));
  const resources = Array.from({ length: RESOURCES }, () => device.createBuffer({ size: 4 }));
  const semaphore = device.createTimelineSemaphore();
  const finishers = [];
  return {
    buffers,
    begin: (index, usage) => buffers[index].begin({ [usage]: true }),
    end: (index) => buffers[index].end(),
    reset: (index) => buffers[index].reset(),
    reallocate(index) {
      pools[poolOf(index)].free([buffers[index]]);
      buffers[index] = allocate(index);
    },
    resetPool: (index) => pools[poolOf(index)].reset(),
    use: (index, _usage, other) => buffers[index].fillBuffer(resources[other % RESOURCES], 1),
    replaceResource(index) {
      resources[index % RESOURCES].destroy();
      resources[index % RESOURCES] = device.createBuffer({ size: 4 });
    },
    execute: (index, _usage, other) => buffers[index].executeCommands([buffers[other]]),
    submit(index) {
      const fence = device.createFence();
      const value = BigInt(finishers.length + 1) + semaphore.value;
      device.queue.submit({ commandBuffers: [buffers[index]], wait: [{ semaphore, value }] }, fence);
      finishers.push(() => {
        semaphore.signal(value);
        fence.waitSync();
      });
    },
    finish: () => finishers.shift()?.(),
    destroy() {
      while (finishers.length > 0) this.finish();
      for (const object of [...pools, ...resources]) object.destroy();
    },
  };
}

const CALLS = [
  'begin',
  'end',
  'execute',
  'submit',
  'use',
  'finish',
  'reset',
  'reallocate',
  'resetPool',
  'replaceResource',
];

// Single calls seldom get as far as a pending buffer with nested secondaries, so some steps record a whole buffer.
const STEPS = [
  ...CALLS.map((name) => [name]),
  ...Array(6).fill(['begin', 'execute', 'end', 'submit']),
  ['begin', 'use', 'end'],
];
const buffer = fc.nat(LEVELS.length - 1);
const step = fc
  .tuple(fc.constantFrom(...STEPS), buffer, fc.constantFrom('plain', 'oneTimeSubmit', 'simultaneousUse'), buffer)
  .map(([names, ...parts]) => names.map((name) => [name, ...parts]));

test('the engine accepts the calls that the model accepts, and agrees on every state', async () => {
  const device = await sharedDevice();
  const seen = new Set();
  const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const [model, engine] = [new Model(), createEngine(device)];
    try {
      for (const [name, ...parts] of steps.flat()) {
        let isAccepted = true;
        try {
          engine[name](...parts);
        } catch (error) {
          if (!(error instanceof ValidationError)) throw error;
          isAccepted = false;
        }
        const actual = [name, isAccepted, ...engine.buffers.map(({ state }) => state)].join();
        const expected = [name, model[name](...parts), ...model.buffers.map(model.stateOf)].join();
        if (actual !== expected) expect(actual).toBe(expected);
        seen.add(`${name} ${isAccepted}`);
        for (const held of model.buffers) seen.add(`${held.level} ${model.stateOf(held)} ${model.depth(held)}`);
      }
    } finally {
      engine.destroy();
    }
  });
  fc.assert(property, { seed: 3, numRuns: 150, unbiased: true });
  const outcomes = CALLS.flatMap((name) => [`${name} true`, `${name} ${name === 'finish'}`]);
  expect([...seen]).toEqual(expect.arrayContaining([...outcomes, 'secondary pending 0', 'primary pending 2']));
});
