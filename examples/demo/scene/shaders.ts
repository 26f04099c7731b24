const COMMON = `#version 450
layout(binding = 0) uniform Camera { vec3 eye; float time; vec3 right; vec3 up; vec3 forward; };

const vec3 SUN = normalize(vec3(-.44, .036, -.9));
const vec3 SUNLIGHT = vec3(4.6, 2, .8);
// The light that casts shadows stands higher and further round than the sun's disc, to model the faces in view.
const vec3 KEY = normalize(vec3(-.88, .40, -.12));
const vec3 VENT = vec3(0, 4.5, 0);
const vec3 FIRE = vec3(1, .18, .02);
const vec3 SEA = vec3(.004, .016, .034);

vec3 skyColor(vec3 ray) {
  float height = abs(ray.y), sunward = max(dot(vec3(ray.x, height, ray.z), SUN), 0.);
  float near = sunward * sunward; near *= near; near *= near;
  float low = 1. / (1. + height * 7.); low *= low;
  float lowest = low * low;
  vec3 color = mix(vec3(.002, .014, .05), vec3(.05, .10, .26), low * (2. - low));
  return color + low * vec3(.4, .045, .03) * (.1 + sunward * sunward * sunward) + lowest * vec3(1.6, .42, -.1) * near;
}

/** Firelight scattered toward the eye by the air along a ray. */
vec3 halo(vec3 ray, float reach) {
  vec3 toVent = VENT - eye;
  float along = dot(toVent, ray), missed = dot(toVent, toVent) - along * along + 7., past = reach - along;
  return FIRE * 1.5 / missed * (1. + past * inversesqrt(past * past + missed));
}

float waterReflectance(vec3 ray) {
  float grazing = 1. - abs(ray.y);
  return .18 + .72 * grazing * grazing * grazing * grazing;
}

vec4 develop(vec3 light) {
  return vec4(sqrt(light * (light * 2.2 + .17) / (light * (light * 2.2 + .7) + .3)), 1);
}
`;

const OBJECT = `
layout(push_constant) uniform Object {
  vec3 position; float size; vec4 rotation; vec3 color; float gloss; float stretch; float heat; float seed;
} object;
`;

const PLACEMENT = `
layout(location = 0) in vec3 corner;

vec3 rotate(vec3 v) { return v + 2. * cross(object.rotation.xyz, cross(object.rotation.xyz, v) + object.rotation.w * v); }
vec3 stretched() { return vec3(corner.x, corner.y + sign(corner.y) * object.stretch, corner.z); }
vec3 placed() { return object.position + object.size * rotate(stretched()); }

vec3 inShadowMap(vec3 point) {
  const vec3 ACROSS = normalize(cross(vec3(0, 1, 0), KEY)), ABOVE = cross(KEY, ACROSS);
  return vec3(dot(point, ACROSS) / 26., .3 - dot(point, ABOVE) / 21., .5 - dot(point, KEY) / 100.);
}
`;

const varyings = (direction: 'in' | 'out') => `
layout(constant_id = 0) const bool MIRRORED = false;
layout(location = 0) ${direction} vec3 point;
layout(location = 1) ${direction} vec3 facing;
layout(location = 2) ${direction} vec2 uv;
layout(location = 3) ${direction} vec3 shadowPoint;
layout(location = 4) ${direction} vec4 air;
`;

export const SHADOW_VERTEX = `${COMMON}${OBJECT}${PLACEMENT}
void main() { gl_Position = vec4(inShadowMap(placed()), 1); }`;

export const STONE_VERTEX = `${COMMON}${OBJECT}${PLACEMENT}${varyings('out')}
layout(location = 1) in vec3 normal;

void main() {
  vec3 local = stretched();
  point = placed();
  facing = rotate(normal);
  uv = abs(normal.y) > .7 ? local.xz : vec2(dot(local.xz, vec2(normal.z, -normal.x)), local.y);
  uv = uv * .16 + object.seed * vec2(1, 17);
  shadowPoint = inShadowMap(point + facing * .09) * vec3(.5, .5, 1) + vec3(.5, .5, -.0006);

  vec3 seen = point;
  if (MIRRORED) {
    seen.y = -seen.y;
    seen.x += min(point.y * .05, .14) * sin(point.y * 3.1 + point.z + time * 1.6);
  }
  vec3 offset = seen - eye;
  float distance = length(offset);
  vec3 ray = offset / distance, skyward = MIRRORED ? ray * vec3(1, -1, 1) : ray;
  float fog = 1. - exp(-max(distance - 26., 0.) * (.003 + .009 * exp(-point.y * .5)));
  air = vec4(skyColor(skyward) * fog + halo(ray, distance), 1. - fog);
  if (MIRRORED) air = air * waterReflectance(ray) * .8 + vec4(SEA, 0);

  float depth = dot(offset, forward);
  gl_Position = vec4(dot(offset, right) / dot(right, right), -dot(offset, up) / dot(up, up), depth - 1., depth);
}`;

export const STONE_FRAGMENT = `${COMMON}${OBJECT}${varyings('in')}
layout(binding = 1) uniform sampler2D grain;
layout(binding = 2) uniform sampler2DShadow shadowMap;
layout(location = 0) out vec4 color;

void main() {
  vec4 texel = texture(grain, uv);
  vec2 slope = (texel.ba - .5) * (1. - object.gloss);
  vec3 normal = normalize(facing + vec3(slope.x, slope.y, -slope.x) * .8);
  vec3 view = normalize((MIRRORED ? eye * vec3(1, -1, 1) : eye) - point), toVent = VENT - point;
  float sunlit = MIRRORED ? .6 : texture(shadowMap, shadowPoint), ventSquared = dot(toVent, toVent);

  vec3 light = SUNLIGHT * max(dot(normal, KEY), 0.) * sunlit;
  light += mix(vec3(.05, .07, .13), vec3(.2, .3, .6), normal.y * .5 + .5) * min(.45 + point.y * .3, 1.);
  light += FIRE * max(dot(normal, toVent) * inversesqrt(ventSquared) + .15, 0.) * 210. / (ventSquared + 40.);
  vec3 surface = object.color * mix(texel.r * 2. * (1. - .3 * texel.g), 1., object.gloss * .7) * light;

  vec3 bounce = reflect(-view, normal);
  float edge = 1. - max(dot(normal, view), 0.), glint = max(dot(bounce, KEY), 0.);
  edge *= edge; glint *= glint; glint *= glint; glint *= glint; glint *= glint;
  surface += object.gloss * (skyColor(bounce) * (.2 + edge * edge * 1.4) + SUNLIGHT * glint * sunlit * .7);

  float glow = object.heat * (texel.g * .8 + texel.r * object.heat * .8);
  surface += glow * glow * vec3(2, .1 + .22 * glow, .012 * glow);
  color = develop(surface * air.a + air.rgb);
}`;

export const SKY_VERTEX = `${COMMON}
layout(location = 0) out vec3 direction;

void main() {
  vec2 corner = vec2(gl_VertexIndex << 1 & 2, gl_VertexIndex & 2) * 2. - 1.;
  direction = forward + corner.x * right - corner.y * up;
  gl_Position = vec4(corner, 1, 1);
}`;

export const SKY_FRAGMENT = `${COMMON}
layout(binding = 1) uniform sampler2D grain;
layout(location = 0) in vec3 direction;
layout(location = 0) out vec4 color;

void main() {
  vec3 ray = normalize(direction), skyward = ray;
  bool water = ray.y < 0.;
  // One sample serves both halves: ripples on the water's plane, clouds on a dome above it.
  vec2 onWater = eye.xz + ray.xz * eye.y / max(-ray.y, .002), onClouds = ray.xz / (abs(ray.y) + .09);
  vec4 texel = texture(grain, water ? onWater * vec2(.035, .06) + time * .008 : onClouds * vec2(.05, .13) + time * .002);
  if (water) skyward = normalize(vec3(ray.x, -ray.y, ray.z) + vec3(texel.ba - .5, 0) * vec3(.45, 2.2, 0) * (.03 - ray.y));

  float toSun = 1. - dot(skyward, SUN), glare = 1. / (1. + toSun * 900.);
  vec3 light = skyColor(skyward) + SUNLIGHT * (glare * (water ? glare * .9 : .3) + (water ? 0. : 1.6 - 1.6 * smoothstep(.0003, .00034, toSun)));
  if (water) {
    light = mix(light * waterReflectance(ray) + SEA, light, exp(ray.y * 90.));
  } else {
    float cloud = smoothstep(.46, .72, texel.r) * smoothstep(.015, .1, ray.y);
    float underlit = clamp(.5 + (texel.a - .5) * 2.5, 0., 1.) / (1. + toSun * 7. + ray.y * 5.);
    light = mix(light, light * .5 + vec3(1.3, .27, .1) * underlit, cloud * .8);
  }
  float dither = fract(dot(gl_FragCoord.xy, vec2(.7549, .5698))) - .5;
  color = develop(light + halo(ray, 1e3) * (water ? .5 : 1.)) + vec4(vec3(dither / 255.), 0);
}`;
