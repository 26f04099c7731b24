#version 450
// Undoes the premultiplied alpha that blending and resolving need. Few pixels are neither clear nor opaque.

layout(local_size_x = 64, local_size_y = 16) in;
// An sRGB image, seen as plain bytes.
layout(binding = 0, rgba8) uniform image2D picture;

vec3 toLinear(vec3 encoded) {
  return mix(encoded / 12.92, pow((encoded + 0.055) / 1.055, vec3(2.4)), greaterThan(encoded, vec3(0.04045)));
}

vec3 toSrgb(vec3 linear) {
  return mix(linear * 12.92, 1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055, greaterThan(linear, vec3(0.0031308)));
}

void main() {
  ivec2 at = ivec2(gl_GlobalInvocationID.xy);
  vec4 pixel = imageLoad(picture, at);
  if (pixel.a > 0.0 && pixel.a < 1.0) imageStore(picture, at, vec4(toSrgb(toLinear(pixel.rgb) / pixel.a), pixel.a));
}
