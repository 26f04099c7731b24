#version 450
// glTF's metallic-roughness material, lit in view space. The output is linear, with premultiplied alpha.

// For each texture, the coordinates that it is read with, or -1 if there is no such texture.
layout(constant_id = 0) const int BASE_COLOR = -1;
layout(constant_id = 1) const int METALLIC_ROUGHNESS = -1;
layout(constant_id = 2) const int NORMAL = -1;
layout(constant_id = 3) const int OCCLUSION = -1;
layout(constant_id = 4) const int EMISSIVE = -1;
layout(constant_id = 5) const bool OCCLUSION_WITH_ROUGHNESS = false;
layout(constant_id = 6) const bool HAS_NORMALS = false;
layout(constant_id = 7) const bool HAS_TANGENTS = false;
layout(constant_id = 8) const bool HAS_COLORS = false;
layout(constant_id = 9) const bool UNLIT = false;
layout(constant_id = 10) const bool MASKED = false;

layout(location = 0) in vec3 viewPosition;
layout(location = 1) in vec3 viewNormal;
layout(location = 2) in vec4 viewTangent;
layout(location = 3) in vec4 vertexColor;
layout(location = 4) in vec2 coordinates0;
layout(location = 5) in vec2 coordinates1;
layout(location = 6) in vec2 coordinates2;
layout(location = 7) in vec2 coordinates3;
layout(location = 8) in vec2 coordinates4;

layout(location = 0) out vec4 result;

struct Light {
  vec3 position;
  // 0 for a directional light.
  float isPlaced;
  vec3 towards;
  float inverseRangeSquared;
  vec3 color;
  vec2 cone;
};

layout(set = 0, binding = 1, std430) readonly buffer Lighting {
  float ambient;
  float perspective;
  int count;
  Light lights[];
} lighting;

layout(set = 1, binding = 0) uniform Material {
  vec4 baseColor;
  vec3 emissive;
  float metallic;
  float roughness;
  float normalScale;
  float occlusionStrength;
  float alphaCutoff;
  // 1 unless the material is blended.
  float leastAlpha;
} material;
layout(set = 1, binding = 1) uniform sampler2D baseColorMap;
layout(set = 1, binding = 2) uniform sampler2D metallicRoughnessMap;
layout(set = 1, binding = 3) uniform sampler2D normalMap;
layout(set = 1, binding = 4) uniform sampler2D occlusionMap;
layout(set = 1, binding = 5) uniform sampler2D emissiveMap;

const float PI = 3.14159265;
const float DIELECTRIC_REFLECTANCE = 0.04;
// A smoother surface would shrink a punctual light's highlight to less than a pixel.
const float LEAST_ROUGHNESS = 0.06;
// Reflected light is exact up to here, and beyond it approaches white instead of clipping.
const float SHOULDER = 0.8;
const vec3 BRIGHT_SIDE = vec3(-0.2, 0.98, 0.0);
const vec3 BACK_LIGHT = vec3(0.8, 0.33, -0.5);

#define COORDINATES(n) (n == 0 ? coordinates0 : n == 1 ? coordinates1 : n == 2 ? coordinates2 : n == 3 ? coordinates3 : coordinates4)

vec3 unit(vec3 v) {
  return v * inversesqrt(max(dot(v, v), 1e-36));
}

float saturate(float x) {
  return clamp(x, 0.0, 1.0);
}

vec3 shadingNormal() {
  float side = gl_FrontFacing ? 1.0 : -1.0;
  vec3 n = HAS_NORMALS ? viewNormal : side * unit(cross(unit(dFdy(viewPosition)), dFdx(viewPosition)));
  if (NORMAL >= 0) {
    vec2 uv = COORDINATES(NORMAL);
    vec3 t, b;
    if (HAS_TANGENTS) {
      t = viewTangent.xyz;
      b = cross(n, t) * viewTangent.w;
    } else {
      // The tangent follows u. The bitangent points up the image, which is against v.
      vec3 dx = dFdx(viewPosition), dy = dFdy(viewPosition);
      vec2 ux = dFdx(uv), uy = dFdy(uv);
      float orientation = sign(ux.x * uy.y - uy.x * ux.y);
      t = (dx * uy.y - dy * ux.y) * orientation;
      t = unit(t - n * dot(n, t));
      b = cross(n, t);
      b *= sign(dot(b, dx * uy.x - dy * ux.x) * orientation);
    }
    vec3 bump = texture(normalMap, uv).xyz * 2.0 - 1.0;
    n = (t * bump.x + b * bump.y) * material.normalScale + n * bump.z;
  }
  return unit(n) * side;
}

// A studio that moves with the camera: a bright ceiling, a dim floor, a soft box and a back light that brings out
// the outline. This is what a surface of some roughness mirrors of it.
float surroundings(vec3 direction, float roughness) {
  float height = (dot(direction, BRIGHT_SIDE) + 0.1) * mix(5.0, 0.8, roughness);
  float walls = 0.42 + 0.3 * height * inversesqrt(1.0 + height * height);
  float box = saturate((dot(direction, vec3(-0.62, 0.48, 0.62)) - 0.8) * 8.0);
  float back = saturate(dot(direction, BACK_LIGHT) * 4.0 - 2.8);
  return walls + (box * box + back * back) * 0.9 * (1.0 - roughness) * (1.0 - roughness);
}

// What a matte surface gathers from it.
float irradiance(vec3 n) {
  return 0.42 + 0.17 * dot(n, BRIGHT_SIDE) + 0.21 * max(dot(n, BACK_LIGHT), 0.0);
}

// Karis's fit to the integral of the specular lobe, with the energy of further bounces put back.
vec3 ambientReflectance(vec3 f0, float roughness, float nv) {
  vec4 r = roughness * vec4(-1.0, -0.0275, -0.572, 0.022) + vec4(1.0, 0.0425, 1.04, -0.04);
  float grazing = (1.0 - nv) * (1.0 - nv);
  float a = min(r.x * r.x, grazing * grazing * grazing) * r.x + r.y;
  vec2 fit = vec2(-1.04, 1.04) * a + r.zw;
  return (f0 * fit.x + fit.y) * (1.0 + f0 * (1.0 / (fit.x + fit.y) - 1.0));
}

vec3 reflectedLight(vec3 albedo, float metallic, float roughness, float occlusion) {
  vec3 n = shadingNormal();
  vec3 v = unit(vec3(0, 0, 1.0 - lighting.perspective) - viewPosition * lighting.perspective);
  float facing = dot(n, v);
  float nv = clamp(abs(facing), 1e-4, 1.0);
  vec3 f0 = mix(vec3(DIELECTRIC_REFLECTANCE), albedo, metallic);
  vec3 diffuse = albedo * (1.0 - metallic);
  float alpha = roughness * roughness;

  vec3 mirrored = ambientReflectance(f0, roughness, nv);
  // A rough lobe leans from the mirror direction towards the normal.
  vec3 lobe = mix(2.0 * facing * n - v, n, alpha);
  vec3 sum = diffuse * (1.0 - mirrored) * irradiance(n) + mirrored * surroundings(lobe, roughness);
  sum *= lighting.ambient * occlusion;

  float alpha2 = alpha * alpha;
  float viewMasking = sqrt(alpha2 + (1.0 - alpha2) * nv * nv);
  diffuse *= 1.0 - DIELECTRIC_REFLECTANCE;
  for (int i = 0; i < lighting.count; i++) {
    vec3 l = lighting.lights[i].towards;
    float strength = 1.0 / PI;
    if (lighting.lights[i].isPlaced != 0.0) {
      vec3 offset = lighting.lights[i].position - viewPosition;
      float distance2 = max(dot(offset, offset), 1e-20);
      offset *= inversesqrt(distance2);
      float reach = distance2 * lighting.lights[i].inverseRangeSquared;
      float cone = saturate(dot(l, offset) * lighting.lights[i].cone.x + lighting.lights[i].cone.y);
      strength *= saturate(1.0 - reach * reach) * cone * cone / distance2;
      l = offset;
    }
    // GGX with height-correlated Smith masking and Schlick's Fresnel term, as in the specification's appendix.
    float nl = dot(n, l);
    float lv = dot(l, v);
    float halfway = inversesqrt(max(2.0 + 2.0 * lv, 1e-8));
    float nh = saturate((nl + facing) * halfway);
    float grazing = saturate(1.0 - (1.0 + lv) * halfway);
    float fresnel = grazing * grazing * grazing * grazing * grazing;
    nl = max(nl, 0.0);
    float spread = nh * nh * (alpha2 - 1.0) + 1.0;
    float masking = nl * viewMasking + nv * sqrt(alpha2 + (1.0 - alpha2) * nl * nl);
    float specular = 0.5 * alpha2 / (spread * spread * masking);
    sum += lighting.lights[i].color * (strength * nl) * ((diffuse + f0 * specular) * (1.0 - fresnel) + specular * fresnel);
  }
  return sum;
}

vec3 softenHighlights(vec3 color) {
  float peak = max(max(color.r, color.g), max(color.b, SHOULDER));
  float room = 1.0 - SHOULDER;
  float softened = 1.0 - room * room / (peak - SHOULDER + room);
  // The more that is taken off the peak, the more of the colour is traded for white.
  float white = 0.15 * (peak - softened);
  return (color + white * peak) * (softened / (peak * (1.0 + white)));
}

void main() {
  vec4 base = material.baseColor;
  if (BASE_COLOR >= 0) base *= texture(baseColorMap, COORDINATES(BASE_COLOR));
  if (HAS_COLORS) base *= vertexColor;

  vec3 color = base.rgb;
  if (!UNLIT) {
    vec3 packed = vec3(1);
    if (METALLIC_ROUGHNESS >= 0) packed = texture(metallicRoughnessMap, COORDINATES(METALLIC_ROUGHNESS)).rgb;
    float occlusion = OCCLUSION_WITH_ROUGHNESS ? packed.r : 1.0;
    if (OCCLUSION >= 0) occlusion = texture(occlusionMap, COORDINATES(OCCLUSION)).r;
    float roughness = clamp(material.roughness * packed.g, LEAST_ROUGHNESS, 1.0);
    float metallic = saturate(material.metallic * packed.b);
    color = softenHighlights(reflectedLight(color, metallic, roughness, mix(1.0, occlusion, material.occlusionStrength)));
  }
  vec3 emissive = material.emissive;
  if (EMISSIVE >= 0) emissive *= texture(emissiveMap, COORDINATES(EMISSIVE)).rgb;
  color += emissive;

  // Last, because the derivatives above need the whole quad.
  if (MASKED && base.a < material.alphaCutoff) discard;
  result = vec4(min(color, 1.0), 1) * clamp(base.a, material.leastAlpha, 1.0);
}
