import { describe, expect, test } from 'vitest';
import {
  BLUE,
  colored,
  floats,
  fragmentShader,
  GREEN,
  image,
  inside,
  inTriangle,
  picture,
  pictureOf,
  pixels,
  RED,
  rectangle,
  render,
  vertex,
  vertexShader,
  WHITE,
  whole,
} from './harness.ts';

const FLAT = { vert: vertexShader('', '', 'flat'), frag: fragmentShader(undefined, '', 'flat') };
const COLORS = [RED, GREEN, BLUE, WHITE, [1, 1, 0, 1], [0, 1, 1, 1]];
const LETTERS = 'rgb#yc';
const numbered = (points) => points.map(([x, y], i) => vertex(x, y, COLORS[i]));
const BLANK = pictureOf(() => '.');

/** Each triangle lists its provoking vertex first. No pixel centre lies on an edge of these shapes. */
const trianglesOf = (points, triangles) =>
  pictureOf((x, y) => {
    const covering = triangles.findLast((corners) =>
      inTriangle(
        x + 0.5,
        y + 0.5,
        corners.map((i) => points[i]),
      ),
    );
    return LETTERS[covering?.[0]] ?? '.';
  });

describe('triangles', () => {
  const ZIGZAG = [
    [0.125, 0.25],
    [0.375, 7.75],
    [3.125, 0.125],
    [4.25, 7.875],
    [6.875, 0.25],
    [7.75, 7.25],
  ];
  const FAN = [
    [4.125, 4.25],
    [0.25, 0.125],
    [0.125, 7.75],
    [7.25, 7.875],
    [7.875, 0.25],
  ];

  test('a strip keeps its winding, and takes flat values from the first vertex', async () => {
    const drawn = await render(numbered(ZIGZAG), { ...FLAT, topology: 'triangle-strip', cullMode: 'back' });
    expect(picture(drawn)).toEqual(
      trianglesOf(ZIGZAG, [
        [0, 1, 2],
        [1, 3, 2],
        [2, 3, 4],
        [3, 5, 4],
      ]),
    );
  });

  test('a fan takes flat values from the second vertex', async () => {
    const drawn = await render(numbered(FAN), { ...FLAT, topology: 'triangle-fan', cullMode: 'back' });
    expect(picture(drawn)).toEqual(
      trianglesOf(FAN, [
        [1, 2, 0],
        [2, 3, 0],
        [3, 4, 0],
      ]),
    );
  });

  test.each([
    ['uint16', Uint16Array],
    ['uint32', Uint32Array],
  ])('a %s restart begins a new strip, with new winding', async (type, Indices) => {
    const indices = Indices.of(0, 1, 2, -1, 1, -1, -1, 3, 5, 4);
    const commands = [
      ['bindIndexBuffer', 'indices', type],
      ['drawIndexed', indices.length],
    ];
    const state = { ...FLAT, topology: 'triangle-strip', primitiveRestart: true, cullMode: 'back' };
    const drawn = await render(numbered(ZIGZAG), state, { buffers: { indices }, commands });
    expect(picture(drawn)).toEqual(
      trianglesOf(ZIGZAG, [
        [0, 1, 2],
        [3, 5, 4],
      ]),
    );
  });

  test('a restart gives a fan a new centre, and is recognised before the vertex offset is added', async () => {
    const indices = Uint16Array.of(0, 1, 2, -1, 4, 0, 3);
    const commands = [
      ['bindIndexBuffer', 'indices', 'uint16'],
      ['drawIndexed', indices.length, 1, 0, 1],
    ];
    const state = { ...FLAT, topology: 'triangle-fan', primitiveRestart: true };
    const drawn = await render([vertex(0, 0), ...numbered(FAN)], state, { buffers: { indices }, commands });
    expect(picture(drawn)).toEqual(
      trianglesOf(FAN, [
        [1, 2, 0],
        [0, 3, 4],
      ]),
    );
  });

  test.each([
    ['none', 'ccw', 'rrrrgggg'],
    ['back', 'ccw', 'rrrr....'],
    ['front', 'ccw', '....gggg'],
    ['back', 'cw', '....gggg'],
    ['front-and-back', 'ccw', '........'],
  ])('culling %s with %s in front', async (cullMode, frontFace, row) => {
    const drawn = await render([...rectangle(0, 0, 4, 8, RED), ...rectangle(8, 0, 4, 8, GREEN)], {
      cullMode,
      frontFace,
    });
    expect(picture(drawn)).toEqual(pictureOf((x) => row[x]));
  });

  test('wireframe draws the edges of triangles that are not culled', async () => {
    const corners = [vertex(1.5, 1.5), vertex(1.5, 6.5), vertex(6.5, 6.5)];
    const drawn = picture(await render(corners, { polygonMode: 'line', cullMode: 'back' }));
    // The specification leaves the pixels at the ends of a line open.
    const isCorner = (x, y) => ['1,1', '1,6', '6,6'].includes(`${x},${y}`);
    const onEdge = (x, y) => inside(x, y, 1, 1, 7, 7) && (x === 1 || y === 6 || x === y);
    expect(drawn).toEqual(pictureOf((x, y) => (isCorner(x, y) ? drawn[y][x] : onEdge(x, y) ? '#' : '.')));
    expect(picture(await render(corners, { polygonMode: 'line', cullMode: 'front' }))).toEqual(BLANK);
  });

  test('point mode draws the corners, all with the flat values of the first', async () => {
    const drawn = await render(
      numbered([
        [1.5, 1.5],
        [1.5, 6.5],
        [6.5, 4.5],
      ]),
      { ...FLAT, polygonMode: 'point' },
    );
    expect(picture(drawn)).toEqual(pictureOf((x, y) => (['1,1', '1,6', '6,4'].includes(`${x},${y}`) ? 'r' : '.')));
  });

  test('rasterizer discard runs the vertex shader and draws nothing', async () => {
    const vert = vertexShader('layout(binding=0) buffer Seen { uint seen[]; };', 'seen[gl_VertexIndex] = 7;');
    const more = { buffers: { seen: new Uint32Array(7) }, output: ['color', 'seen'] };
    const outputs = await render(whole(), { vert, rasterizerDiscard: true, bindings: [{ buffer: 'seen' }] }, more);
    expect(picture(outputs)).toEqual(BLANK);
    expect([...new Uint32Array(outputs[1].buffer)]).toEqual([7, 7, 7, 7, 7, 7, 0]);
  });
});

describe('lines and points', () => {
  const PATH = [
    [1, 1.5],
    [6, 1.5],
    [6.5, 3],
    [6.5, 7],
  ];

  test('a line list joins pairs', async () => {
    const drawn = await render(numbered(PATH), { ...FLAT, topology: 'line-list' });
    expect(picture(drawn)).toEqual(
      pictureOf((x, y) => (inside(x, y, 1, 1, 6, 2) ? 'r' : inside(x, y, 6, 3, 7, 7) ? 'b' : '.')),
    );
  });

  test('a line strip joins neighbours', async () => {
    const drawn = await render(
      numbered([
        [0, 2.5],
        [3, 2.5],
        [5, 2.5],
        [8, 2.5],
      ]),
      { ...FLAT, topology: 'line-strip' },
    );
    expect(picture(drawn)).toEqual(pictureOf((x, y) => (y === 2 ? 'rrrggbbb'[x] : '.')));
  });

  test('values run along a line', async () => {
    const ends = [vertex(0, 0.5, [0, 0, 0, 1]), vertex(8, 0.5, [8, 0, 0, 1])];
    const [bytes] = await render(ends, { topology: 'line-list' }, { images: { color: image('r32float') } });
    expect([...floats(bytes).subarray(0, 8)]).toEqual(
      [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5].map((x) => expect.closeTo(x, 4)),
    );
  });

  test.each([
    [3, []],
    ['dynamic', [['setLineWidth', 3]]],
  ])('a line width of %s', async (lineWidth, setting) => {
    const drawn = await render(
      [vertex(1, 3.5), vertex(6, 3.5)],
      { topology: 'line-list', lineWidth },
      { commands: [...setting, ['draw', 2]] },
    );
    expect(picture(drawn)).toEqual(pictureOf((x, y) => (inside(x, y, 1, 2, 6, 5) ? '#' : '.')));
  });

  test('a point is a square of its size, with coordinates from its top left', async () => {
    const state = {
      topology: 'point-list',
      vert: vertexShader('', 'gl_PointSize = 4.;'),
      frag: fragmentShader('color = vec4(gl_PointCoord, 0, 1);'),
    };
    const [bytes] = await render([vertex(3, 5)], state, { images: { color: image('rgba32float') } });
    pixels(floats(bytes)).forEach(([s, t], i) => {
      const [x, y] = [i % 8, i >> 3];
      const expected = inside(x, y, 1, 3, 5, 7) ? [0.5 + (x + 0.5 - 3) / 4, 0.5 + (y + 0.5 - 5) / 4] : [0, 0];
      expect([s, t]).toEqual(expected.map((value) => expect.closeTo(value, 5)));
    });
  });

  test('a point whose size the shader leaves out is one pixel, and is never culled', async () => {
    const vert = vertexShader().replace('gl_PointSize = 1.;', '');
    const drawn = await render([vertex(2.5, 6.5)], { vert, topology: 'point-list', cullMode: 'front-and-back' });
    expect(picture(drawn)).toEqual(pictureOf((x, y) => (x === 2 && y === 6 ? '#' : '.')));
  });
});

describe('viewport and scissor', () => {
  const BANDS = [...rectangle(0, 0, 8, 2, RED), ...rectangle(8, 2, 0, 4, GREEN)];

  test('a negative height flips the picture, and with it the winding', async () => {
    const commands = [
      ['setViewport', 0, 8, 8, -8],
      ['draw', 12],
    ];
    expect(picture(await render(BANDS, {}, { commands }))).toEqual(pictureOf((_, y) => '....ggrr'[y]));
    expect(picture(await render(BANDS, { cullMode: 'back' }, { commands }))).toEqual(
      pictureOf((_, y) => '....gg..'[y]),
    );
  });

  test("a pipeline's own viewport and scissor replace those that were set", async () => {
    const state = { viewport: { x: 2, y: 0, width: 6, height: 16 }, scissor: { x: 0, y: 1, width: 5, height: 6 } };
    expect(picture(await render(BANDS, state))).toEqual(
      pictureOf((x, y) => (inside(x, y, 2, 1, 5, 7) ? 'rrrrgggg'[y] : '.')),
    );
  });

  test('after a pipeline that fixes the viewport, it has to be set again', async () => {
    const fixed = { viewport: { x: 0, y: 0, width: 4, height: 4 } };
    const drawAfter = (...setting) =>
      render(whole(), fixed, {
        pipelines: { free: colored() },
        commands: [['bindPipeline', 'free'], ...setting, ['draw', 6]],
      });
    await expect(drawAfter()).rejects.toThrow(/viewport/i);
    expect(picture(await drawAfter(['setViewport', 0, 0, 8, 1]))).toEqual(pictureOf((_, y) => (y === 0 ? '#' : '.')));
  });
});
