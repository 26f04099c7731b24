import { expect, test } from 'vitest';
import { CORNERS, flat, four, png, UNLIT, UVS } from './builder.ts';
import { BLUE, CLEAR, expectColor, GREEN, quarters, RED, SIDE, show, srgb, textured, WHITE } from './kit.ts';

const CHECKS = png([RED, GREEN], [BLUE, WHITE]);
const UP = four(0, 0, 1);
const aboutY = (degrees) => [0, Math.sin((degrees * Math.PI) / 360), 0, Math.cos((degrees * Math.PI) / 360)];

test('the base colour is the product of factor, sRGB texture and vertex colour', async () => {
  const { at } = await show((gltf) => {
    const baseColorTexture = gltf.texture(png([[188, 255, 255]]));
    const material = { ...UNLIT, pbrMetallicRoughness: { baseColorTexture, baseColorFactor: [1, 0.25, 1, 1] } };
    gltf.quad({
      material,
      COLOR_0: gltf.accessor(Uint16Array.from(four(65535, 65535, 6553)), 3, { normalized: true }),
    });
  });
  expectColor(at(0, 0), srgb(0.503, 0.25, 0.1));
});

test('each texture reads its own set of coordinates, under its transform', async () => {
  const seen = async (info) =>
    quarters(
      await show((gltf) =>
        gltf.quad({ TEXCOORD_1: UVS.map((uv) => 1 - uv), material: textured({ ...gltf.texture(CHECKS), ...info }) }),
      ),
    );
  const transform = (KHR_texture_transform) => ({ extensions: { KHR_texture_transform } });
  expect(await seen({})).toEqual([RED, GREEN, BLUE, WHITE]);
  expect(await seen({ texCoord: 1 })).toEqual([WHITE, BLUE, GREEN, RED]);
  expect(await seen(transform({ texCoord: 1 }))).toEqual([WHITE, BLUE, GREEN, RED]);
  expect(await seen(transform({ offset: [0.5, 0], scale: [0.5, 1] }))).toEqual([GREEN, GREEN, WHITE, WHITE]);
  // The specification has this turn the image clockwise.
  expect(await seen(transform({ offset: [0, 1], rotation: Math.PI / 2 }))).toEqual([BLUE, RED, WHITE, GREEN]);
});

test.each([
  [10497, [RED, GREEN, RED, GREEN]],
  [33071, [RED, GREEN, GREEN, GREEN]],
  [33648, [RED, GREEN, GREEN, RED]],
])('wrap mode %i', async (wrapS, expected) => {
  const { at } = await show((gltf) => {
    const texture = gltf.texture(png([RED, GREEN]), { wrapS, magFilter: 9728, minFilter: 9728 });
    gltf.quad({ TEXCOORD_0: UVS.map((uv) => 2 * uv), material: textured(texture) });
  });
  expect([-0.75, -0.25, 0.25, 0.75].map((x) => at(x, 0))).toEqual(expected);
});

test('mipmaps are used unless the sampler declines them, and are averaged in linear light', async () => {
  const minified = (sampler) =>
    show((gltf) =>
      gltf.quad({
        TEXCOORD_0: UVS.map((uv) => 64 * uv + 0.25),
        material: textured(gltf.texture(png([RED, GREEN]), sampler)),
      }),
    );
  expectColor((await minified({})).at(0, 0), srgb(0.5, 0.5, 0));
  expect((await minified({ minFilter: 9728 })).at(0, 0)).toEqual(RED);
});

test('alpha is ignored, or is a mask', async () => {
  const image = png([
    [255, 0, 0, 100],
    [0, 255, 0, 150],
  ]);
  const seen = async (more) =>
    quarters(await show((gltf) => gltf.quad({ material: textured(gltf.texture(image), more) }))).slice(0, 2);
  expect(await seen({})).toEqual([RED, GREEN]);
  expect(await seen({ alphaMode: 'MASK' })).toEqual([CLEAR, GREEN]);
  expect(await seen({ alphaMode: 'MASK', alphaCutoff: 0.3 })).toEqual([RED, GREEN]);
});

test('blended surfaces go from far to near, after the opaque ones, in linear light', async () => {
  const pane = (z, ...color) => ({
    material: { ...flat(...color), alphaMode: 'BLEND' },
    node: { translation: [0, 0, z] },
  });
  const { at } = await show((gltf) => {
    gltf.quad(pane(2, 1, 0, 0, 0.5));
    gltf.quad(pane(1, 0, 1, 0, 0.5));
    gltf.quad(pane(-1, 1, 1, 1, 0.5));
    gltf.quad({ material: flat(0, 0, 1) });
  });
  expectColor(at(0, 0), srgb(0.5, 0.25, 0.25));
  expectColor((await show((gltf) => gltf.quad(pane(0, 0.5, 0.2, 1, 0.4)))).at(0, 0), srgb(0.5, 0.2, 1, 0.4));
});

test('the back faces of a blended, double-sided mesh come before its front faces', async () => {
  const { at } = await show(
    (gltf) =>
      gltf.mesh({
        POSITION: [...CORNERS, ...CORNERS.map((value, index) => (index % 3 === 2 ? -1 : value))],
        COLOR_0: [...four(1, 0, 0, 0.5), ...four(0, 1, 0, 0.5)],
        indices: [0, 1, 2, 4, 6, 5],
        material: { ...UNLIT, alphaMode: 'BLEND', doubleSided: true },
      }),
    { background: 'black' },
  );
  expectColor(at(-0.5, -0.5), srgb(0.5, 0.25, 0));
});

/** Appendix B of the specification, for a view along the normal and a light `angle` radians from it. */
function specifiedRadiance(albedo, metallic, roughness, angle, lux) {
  const [nl, nh, alpha2] = [Math.cos(angle), Math.cos(angle / 2), roughness ** 4];
  const distribution = alpha2 / (Math.PI * (nh * nh * (alpha2 - 1) + 1) ** 2);
  const specular = (distribution * 0.5) / (nl + Math.sqrt(alpha2 + (1 - alpha2) * nl * nl));
  const fresnel = (f0) => f0 + (1 - f0) * (1 - nh) ** 5;
  const dielectric = ((1 - fresnel(0.04)) * albedo) / Math.PI + fresnel(0.04) * specular;
  return (dielectric * (1 - metallic) + fresnel(albedo) * specular * metallic) * nl * lux;
}

const MATTE = { pbrMetallicRoughness: { metallicFactor: 0 } };
const matte = (angle, lux) => srgb(specifiedRadiance(1, 0, 1, angle, lux));
const lit = (quad, light = { type: 'directional', intensity: 2 }, node = {}, options = {}) =>
  show(
    (gltf) => {
      gltf.quad({ NORMAL: UP, material: MATTE, ...(typeof quad === 'function' ? quad(gltf) : quad) });
      gltf.light(light, node);
    },
    { lights: 'file', ...options },
  );

test.each([
  [0, 1, 0],
  [0, 0.4, 20],
  [1, 0.6, 40],
  [0.5, 0.8, 75],
])(
  'metallic %f and roughness %f reflect light from %i degrees as specified',
  async (metallicFactor, roughnessFactor, degrees) => {
    const color = [0.8, 0.4, 0.1];
    const material = { pbrMetallicRoughness: { baseColorFactor: [...color, 1], metallicFactor, roughnessFactor } };
    const { at } = await lit({ material }, undefined, { rotation: aboutY(degrees) });
    const radiance = (albedo) =>
      specifiedRadiance(albedo, metallicFactor, roughnessFactor, (degrees * Math.PI) / 180, 2);
    expectColor(at(0, 0), srgb(...color.map(radiance)));
  },
);

test('roughness is green and metalness is blue, without sRGB; emission adds', async () => {
  const { at } = await lit((gltf) => ({
    material: {
      pbrMetallicRoughness: { metallicRoughnessTexture: gltf.texture(png([[0, 204, 128]])) },
      emissiveTexture: gltf.texture(png([[188, 0, 0]])),
      emissiveFactor: [0.1, 1, 1],
      extensions: { KHR_materials_emissive_strength: { emissiveStrength: 4 } },
    },
  }));
  const reflected = specifiedRadiance(1, 128 / 255, 0.8, 0, 2);
  expectColor(at(0, 0), srgb(reflected + 0.201, reflected, reflected));
});

test('occlusion dims ambient light only, also when it shares the roughness texture', async () => {
  const occluded = (shared) => (gltf) => {
    const occlusionTexture = gltf.texture(png([WHITE, [0, 255, 255]]));
    return {
      material: {
        occlusionTexture,
        pbrMetallicRoughness: { metallicRoughnessTexture: shared ? occlusionTexture : undefined },
      },
    };
  };
  for (const shared of [false, true]) {
    const [open, closed] = quarters(await lit(occluded(shared), undefined, {}, { lights: 'auto' }));
    expectColor(closed, srgb(specifiedRadiance(1, 1, 1, 0, 2)));
    expect(open[0]).toBeGreaterThan(closed[0] + 10);
  }
});

test.each([
  ['tangents', { TANGENT: four(1, 0, 0, 1) }, 1],
  ['no tangents', {}, 1],
  ['tangents on a mirrored node', { TANGENT: four(1, 0, 0, 1), node: { scale: [-1, 1, 1] } }, -1],
  ['no tangents on a mirrored node', { node: { scale: [-1, 1, 1] } }, -1],
  ['mirrored coordinates', { TEXCOORD_0: [1, 0, 1, 1, 0, 1, 0, 0] }, -1],
])('a normal map leans right and up, with %s', async (_, more, right) => {
  const bumpy = (gltf) => ({ ...more, material: { ...MATTE, normalTexture: gltf.texture(png([[191, 191, 218]])) } });
  const brightness = async (rotation) => (await lit(bumpy, undefined, { rotation })).at(0, 0)[0];
  const [x, y] = [
    await brightness(aboutY(45 * right)),
    await brightness([-Math.sin(Math.PI / 8), 0, 0, Math.cos(Math.PI / 8)]),
  ];
  expect(Math.abs(x - y)).toBeLessThanOrEqual(1);
  expect(x).toBeGreaterThan((await brightness(aboutY(-45 * right))) + 80);
});

test('a back face is culled, or with doubleSided is lit from its own side', async () => {
  const turned = { node: { rotation: aboutY(180) } };
  expect((await lit(turned)).coverage).toBe(0);
  expectColor((await lit({ ...turned, material: { ...MATTE, doubleSided: true } })).at(0, 0), matte(0, 2));
});

test('normals follow uneven and mirroring scales, and missing ones are flat', async () => {
  const slope = CORNERS.map((value, index) => (index % 3 === 2 ? -CORNERS[index - 2] : value));
  const seen = async (normals) => {
    const { at } = await show(
      (gltf) => {
        gltf.quad({ POSITION: slope, ...normals, material: MATTE, node: { scale: [-2, 1, 0.5] } });
        gltf.light({ type: 'directional', intensity: 2 }, { rotation: aboutY(-60) });
      },
      { lights: 'file' },
    );
    return at(0, 0);
  };
  const given = await seen({ NORMAL: four(Math.SQRT1_2, 0, Math.SQRT1_2) });
  expectColor(await seen({}), given);
  expectColor(given, srgb((0.98 * 2 * Math.cos(Math.PI / 3 - Math.atan(0.25))) / Math.PI), 2);
});

test('point lights fall off with the square of the distance, and end at their range', async () => {
  const center = async (z, more) =>
    (await lit({}, { type: 'point', intensity: 8, ...more }, { translation: [1 / SIDE, -1 / SIDE, z] })).at(0, 0);
  expectColor(await center(2), matte(0, 2));
  expectColor(await center(4), matte(0, 0.5));
  expectColor(await center(2, { range: 2.5 }), matte(0, 2 * (1 - 0.8 ** 4)));
  expectColor(await center(2, { range: 1.9 }), srgb(0));
});

test('a spot light lights its cone, in its colour', async () => {
  const spot = { type: 'spot', intensity: 8, color: [0, 1, 0], spot: { innerConeAngle: 0.1, outerConeAngle: 0.3 } };
  const { at } = await lit({}, spot, { translation: [0, 0, 2] });
  expectColor(at(0, 0), [0, matte(0, 2)[1], 0, 255]);
  expect(at(0.45, 0)[1]).toBeGreaterThan(20);
  expect(at(0.45, 0)[1]).toBeLessThan(at(0, 0)[1] - 20);
  expectColor(at(0.8, 0), srgb(0));
});

test('lights in real units are exposed for, and exposure multiplies', async () => {
  const grey = { material: { pbrMetallicRoughness: { baseColorFactor: [0.3, 0.3, 0.3, 1], metallicFactor: 0 } } };
  const sun = { type: 'directional', intensity: 50_000 };
  expectColor((await lit(grey, sun, {}, { lights: 'auto' })).at(0, 0), srgb(0.32), 4);
  expectColor((await lit({}, sun, {}, { exposure: 1 / 25_000 })).at(0, 0), matte(0, 2));
});
