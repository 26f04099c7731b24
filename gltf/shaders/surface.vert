#version 450
// Vertices arrive morphed and skinned. They leave in view space, scaled so that the scene's radius is 1.

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 tangent;
layout(location = 3) in vec4 color;
layout(location = 4) in vec2 uv0;
layout(location = 5) in vec2 uv1;
layout(location = 6) in vec2 uv2;
layout(location = 7) in vec2 uv3;
layout(location = 8) in vec2 uv4;

layout(location = 0) out vec3 viewPosition;
layout(location = 1) out vec3 viewNormal;
layout(location = 2) out vec4 viewTangent;
layout(location = 3) out vec4 vertexColor;
layout(location = 4) out vec2 coordinates0;
layout(location = 5) out vec2 coordinates1;
layout(location = 6) out vec2 coordinates2;
layout(location = 7) out vec2 coordinates3;
layout(location = 8) out vec2 coordinates4;

layout(set = 0, binding = 0) uniform Lens {
  vec2 scale;
  // Clip z and w are each a * z + b.
  vec2 depth;
  vec2 divisor;
  float pointSize;
} lens;

layout(push_constant) uniform Draw {
  mat4x3 modelView;
  mat3 normalMatrix;
  float handedness;
} draw;

vec3 unit(vec3 v) {
  return v * inversesqrt(max(dot(v, v), 1e-36));
}

void main() {
  vec3 p = draw.modelView * vec4(position, 1);
  gl_Position = vec4(p.xy * lens.scale, p.z * lens.depth.x + lens.depth.y, p.z * lens.divisor.x + lens.divisor.y);
  gl_PointSize = lens.pointSize;
  viewPosition = p;
  viewNormal = unit(draw.normalMatrix * normal);
  viewTangent = vec4(unit(mat3(draw.modelView) * tangent.xyz), tangent.w * draw.handedness);
  vertexColor = color;
  coordinates0 = uv0;
  coordinates1 = uv1;
  coordinates2 = uv2;
  coordinates3 = uv3;
  coordinates4 = uv4;
}
