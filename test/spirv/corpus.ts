// Shaders that between them use most of what the front end decodes.
export const VERTEX = `#extension GL_ARB_shader_draw_parameters : require
struct Light { vec3 direction; float power; };
layout(set = 1, binding = 2) uniform Scene { layout(row_major) mat4 view; Light lights[2]; } scene;
layout(push_constant) uniform Push { mat3 model; int pick; };
layout(constant_id = 3) const float GAIN = 0.5;
layout(constant_id = 1) const bool SKINNED = false;
layout(binding = 0) readonly buffer Bones { uint count; mat4 bones[]; };
layout(location = 0) in vec3 position; layout(location = 1) in mat2 twist; layout(location = 4) in ivec2 joints;
layout(location = 0) out Block { vec2 uv; flat int id; layout(location = 5) float shade[2]; } block;
layout(location = 3, component = 2) out vec2 extra;
out float gl_ClipDistance[2];
void main() {
  vec4 p = vec4(inverse(model) * position, 1);
  if (SKINNED) p = bones[joints[pick]] * p;
  gl_Position = scene.view * p;
  block.uv = twist[pick]; block.id = gl_InstanceIndex + gl_BaseVertexARB + bones.length();
  for (int i = 0; i < 2; i++) block.shade[i] = gl_ClipDistance[i] = GAIN * dot(scene.lights[i].direction, p.xyz);
  extra = unpackHalf2x16(count);
}`;

export const FRAGMENT = `layout(binding = 0) uniform sampler2D maps[2]; layout(binding = 1) uniform textureCube sky;
layout(binding = 2) uniform sampler smoothly; layout(binding = 3) uniform sampler2DArrayShadow shadow;
layout(binding = 4, r32ui) uniform uimage2D counts; layout(binding = 5) uniform isamplerBuffer list;
layout(binding = 6, input_attachment_index = 1) uniform subpassInput below; layout(binding = 7) uniform sampler2DMS many;
layout(location = 0) centroid in vec4 uv; layout(location = 1) flat in ivec2 at;
layout(location = 0) out vec4 color; layout(location = 0, index = 1) out vec4 second;
vec4 tap(sampler2D map) { if (uv.x > 1.) return textureProjOffset(map, uv, ivec2(1, 0)); return textureGather(map, uv.xy, 1); }
void main() {
  color = tap(maps[at.x]) + textureLod(samplerCube(sky, smoothly), uv.xyz, 1.) * texture(shadow, uv);
  if (color.a < .5 && gl_FrontFacing) discard;
  second = texelFetch(list, at.y) + subpassLoad(below) + texelFetch(many, at, 1) + interpolateAtOffset(uv, fwidth(uv.xy));
  imageStore(counts, textureSize(maps[0], 0), uvec4(imageAtomicAdd(counts, at, 1u)));
  gl_FragDepth = gl_FragCoord.z;
}`;

export const COMPUTE = `#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
layout(local_size_x = 8, local_size_y_id = 0) in;
layout(constant_id = 1) const int N = 3;
layout(binding = 0) buffer B { uint total; vec4 items[]; };
shared float tile[N * 8];
const ivec2 STEPS[3] = ivec2[](ivec2(1, 2), ivec2(3, 4), ivec2(5, 6));
float fold(inout float x[6], int n) { for (int i = 0; i < n; i++) { if (x[i] < 0. || x[i] > 9.) return x[0]; x[i] = sin(x[i]); } return 1.; }
void main() {
  uint l = gl_LocalInvocationIndex, carry;
  float own[6]; int e;
  own[l] = frexp(items[l].y, e);
  switch (STEPS[l].x) { case 1: own[1] = 2.; default: own[2] = refract(items[0], items[1], .5).z; break; case 5: e++; }
  tile[l] = subgroupInclusiveAdd(fold(own, e));
  barrier();
  do items[l].zx = vec2(tile[l ^ 1], bitfieldExtract(subgroupBallot(e > 0).x, 1, e)); while (atomicAdd(total, uaddCarry(l, 2u, carry)) < carry);
}`;
