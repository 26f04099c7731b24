// Every generated piece is written twice: as GLSL, and as the JavaScript that is its scalar reference.
import { random } from '../../../bench/peers/kit.ts';

const side = (piece, language) =>
  Array.isArray(piece) ? piece.map((part) => side(part, language)).join('') : (piece[language] ?? piece);

/** A template that reads the same in both languages, apart from its pieces. */
export function both(texts, ...pieces) {
  const join = (language) => String.raw({ raw: texts }, ...pieces.map((piece) => side(piece, language)));
  return { glsl: join('glsl'), js: join('js') };
}

/** Fills `$0`, `$1`... in a pattern for each language. */
export function each(glsl, js, ...pieces) {
  const fill = (pattern, language) => pattern.replace(/\$(\d)/g, (_, index) => side(pieces[index], language));
  return { glsl: fill(glsl, 'glsl'), js: fill(js, 'js') };
}

export const literal = (value) => ({ glsl: `${value}u`, js: `${value}` });
export const declare = (name, value) => each('uint $0 = $1;', 'let $0 = $1;', name, value);

export function dice(seed) {
  const next = random(Math.imul(seed + 1, 0x9e3779b1) >>> 0);
  const below = (limit) => Math.floor(next() * limit);
  const pick = (options) => options[below(options.length)];
  return {
    below,
    pick,
    chance: (probability) => next() < probability,
    /** Calls one of `[weight, make]`. */
    weighted: (options) => pick(options.flatMap(([weight, make]) => Array(Number(weight)).fill(make)))(),
  };
}
