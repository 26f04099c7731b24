#version 450
// Never run. It uses the instructions that most shaders do.
layout(local_size_x = 8) in;
layout(push_constant) uniform Constants { mat2 turn; uint steps; };
layout(binding = 0) buffer Points { vec2 points[]; };

void main() {
  vec2 point = points[gl_GlobalInvocationID.x];
  for (uint step = 0; step < steps; step++) {
    if (length(point) > 2.0) break;
    point = max(turn * point, vec2(float(step), point.y));
  }
  points[gl_GlobalInvocationID.x] = point;
}
