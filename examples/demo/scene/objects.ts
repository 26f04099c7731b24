// Where every object is at a given time: an island of basalt columns, and the stones that its vent throws up.
import { mix, noise, random, smoothstep } from './random.ts';
import type { Shape } from './shapes.ts';
import { normalize, type Vec3 } from './vectors.ts';

/** The push constants of one draw, as the shaders' `Object` block has them. */
export const OBJECT_FLOATS = 16;
const POSITION = 0;
const SIZE = 3;
const ROTATION = 4;
const COLOR = 8;
const GLOSS = 11;
const STRETCH = 12;
const HEAT = 13;
const SEED = 14;

const COLUMN_RADIUS = 0.52;

interface Column {
  readonly x: number;
  readonly z: number;
  readonly height: number;
  readonly distance: number;
  readonly heat: number;
}

/** 1 in the vent and along the river of lava that winds from it to the sea, falling to 0 on their banks. */
function lava(x: number, z: number, distance: number): number {
  const fromRiver = Math.abs(x + 0.3 * z - 1.5 * Math.sin(z * 0.42)) - 0.035 * z;
  return Math.max(smoothstep(4.6, 1.8, distance), z > 0 ? smoothstep(1.9, 0.2, fromRiver) : 0);
}

function terrain(x: number, z: number, distance: number): number {
  const hills = noise(x * 0.16 + 3, z * 0.16 + 9, 64, 5);
  const cone = 7 * Math.exp(-(((distance - 4.5) / 6.2) ** 2)) * mix(0.25, 1, smoothstep(1.5, 5.5, distance));
  const breach = 1 - 0.72 * smoothstep(0.6, 0.98, (z * 0.94 - x * 0.34) / (distance + 0.01));
  const shore = 3.4 * (hills - 0.36) - 2.4 * smoothstep(10, 34, distance);
  return cone * breach * mix(0.65, 1.2, hills) + shore * smoothstep(3, 9, distance);
}

function layOutColumns(): Column[] {
  const columns: Column[] = [];
  for (let row = -40; row <= 40; row++) {
    for (let place = -36; place <= 36; place++) {
      const x = (place + (row & 1) / 2) * Math.sqrt(3) * COLUMN_RADIUS;
      const z = row * 1.5 * COLUMN_RADIUS;
      // Math.hypot rounds differently in each browser, which would reorder the columns.
      const distance = Math.sqrt(x * x + z * z);
      const ground = terrain(x, z, distance);
      const rock = ground + (random(place, row, 7) - 0.5) * (0.7 + 0.2 * Math.abs(ground));
      const heat = lava(x, z, distance) * smoothstep(-0.5, 0.2, ground);
      const height = mix(rock, 0.35 + 2.2 * smoothstep(17, 0, distance), heat * heat);
      if (height > 0.14) columns.push({ x, z, height, distance, heat });
    }
  }
  return columns.sort((a, b) => a.distance - b.distance);
}

const COLUMNS = layOutColumns();

function placeColumn(index: number, time: number, object: Float32Array): Shape {
  const { x, z, distance, heat, height: resting } = COLUMNS[index]!;
  const height = resting + 0.12 * heat * Math.sin(time * 1.7 - distance * 1.3);
  const size = COLUMN_RADIUS * 0.95;
  const shade = mix(0.65, 1.45, random(index, 1));
  object[POSITION] = x;
  object[POSITION + 1] = height / 2;
  object[POSITION + 2] = z;
  object[SIZE] = size;
  object[ROTATION] = object[ROTATION + 1] = object[ROTATION + 2] = 0;
  object[ROTATION + 3] = 1;
  object[COLOR] = 0.085 * shade;
  object[COLOR + 1] = 0.085 * shade;
  object[COLOR + 2] = 0.11 * shade;
  object[GLOSS] = 0.3;
  object[STRETCH] = (height / size - 1) / 2;
  object[HEAT] = heat * mix(1.05, 1.45, random(index, 2));
  return 'column';
}

interface Mineral {
  readonly shape: Shape;
  readonly color: Vec3;
  readonly gloss: number;
  readonly size: number;
  readonly stretch: number;
  readonly heat: number;
}

const BASALT: Mineral = { shape: 'chip', color: [0.12, 0.1, 0.13], gloss: 0.25, size: 1, stretch: 0, heat: 1 };
const SCORIA: Mineral = { ...BASALT, shape: 'shard', color: [0.5, 0.16, 0.1], size: 1.1 };
const EMBER: Mineral = { ...BASALT, shape: 'gem', size: 0.5, heat: 5 };
const PUMICE: Mineral = { ...BASALT, shape: 'boulder', color: [0.8, 0.66, 0.58], gloss: 0.1, size: 1.15, heat: 0.6 };
const OLIVINE: Mineral = { shape: 'crystal', color: [0.08, 0.72, 0.62], gloss: 1, size: 1.1, stretch: 0.4, heat: 0 };
const SULPHUR: Mineral = { shape: 'gem', color: [1, 0.62, 0.12], gloss: 0.9, size: 0.85, stretch: 0, heat: 0.4 };
const OBSIDIAN: Mineral = { shape: 'bead', color: [0.04, 0.04, 0.08], gloss: 1, size: 0.8, stretch: 0, heat: 0.3 };
const MINERALS = [BASALT, BASALT, BASALT, SCORIA, SCORIA, EMBER, EMBER, EMBER, PUMICE, OLIVINE, SULPHUR, OBSIDIAN];

const ARMS = 3;

/** All about a stone that does not change. */
function inventStone(index: number) {
  const mineral = MINERALS[index % MINERALS.length]!;
  const bell = (seed: number) => random(index, seed) + random(index, seed, 1) - 1;
  const stray = mineral === EMBER ? 3 : 1;
  return {
    mineral,
    firstAge: random(index, 2),
    bearing: (Math.floor(random(index, 3) * ARMS) / ARMS) * 2 * Math.PI + 0.3 * stray * bell(4),
    reach: 1 + 0.17 * stray * bell(5),
    lift: 0.6 * stray * bell(6),
    size: mineral.size * (0.11 + 0.4 * random(index, 7) ** 8),
    firstTurn: random(index, 8) * 7,
    spin: mix(0.15, 0.6, random(index, 9)),
    axis: normalize([bell(10), bell(11), bell(12)]),
    heat: mineral.heat * mix(0.5, 1.7, random(index, 13)),
  };
}

const stones: ReturnType<typeof inventStone>[] = [];

function placeStone(index: number, time: number, object: Float32Array): Shape {
  while (stones.length <= index) stones.push(inventStone(stones.length));
  const stone = stones[index]!;
  const { mineral, axis } = stone;
  const lives = stone.firstAge + time * 0.018;
  const age = lives - Math.floor(lives);
  const rise = age ** 0.62;
  const angle = stone.bearing + 13 * rise + time * 0.12;
  const radius = (0.8 + 20.5 * age * rise) * stone.reach;
  const x = radius * Math.cos(angle);
  const z = radius * Math.sin(angle);
  object[POSITION] = x - 6 * age * age;
  object[POSITION + 1] = 2.2 + 14.2 * rise + 0.1 * x + 0.09 * z + age * stone.lift;
  object[POSITION + 2] = z;
  object[SIZE] = stone.size * mix(0.6, 1.25, age) * smoothstep(0, 0.02, age) * smoothstep(1, 0.88, age);

  const turn = stone.firstTurn + time * stone.spin;
  const lean = Math.sin(turn);
  for (let component = 0; component < 3; component++) {
    object[ROTATION + component] = axis[component]! * lean;
    object[COLOR + component] = mineral.color[component]!;
  }
  object[ROTATION + 3] = Math.cos(turn);
  object[GLOSS] = mineral.gloss;
  object[STRETCH] = mineral.stretch;
  object[HEAT] = Math.min(2, stone.heat * (1 - age) * Math.sqrt(1 - age) + smoothstep(0.22, 0, age));
  return mineral.shape;
}

/** Writes object `index` of `count` into `object`, and gives its shape. At most half of the objects are columns. */
export function placeObject(index: number, count: number, time: number, object: Float32Array): Shape {
  const columns = Math.min(COLUMNS.length, count >> 1);
  object[SEED] = random(index);
  return index < columns ? placeColumn(index, time, object) : placeStone(index - columns, time, object);
}
