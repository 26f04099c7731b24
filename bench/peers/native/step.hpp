// Commands are read from JSON once, into steps, so that a timed frame does nothing but call Vulkan.
#pragma once
#include "resources.hpp"

using Step = std::function<void(VkCommandBuffer)>;

// A step that makes one call, with these arguments after the command buffer.
template <class Function, class... Values> Step call(Function function, Values... values) {
  return [=](VkCommandBuffer commands) { function(commands, values...); };
}

// A scene's command. Its arguments are numbered from 1.
struct Command {
  const Resources& resources;
  const json& parts;

  string name() const { return parts.at(0); }
  const json& operator[](size_t index) const { return element(parts, index); }
  uint32_t word(size_t index, uint32_t fallback = 0) const {
    return uint32_t(valueOr<int64_t>((*this)[index], fallback));
  }
  float real(size_t index, float fallback = 0) const { return valueOr((*this)[index], fallback); }
  const Buffer& buffer(size_t index) const { return named(resources.buffers, parts.at(index)); }
  const Image& image(size_t index) const { return named(resources.images, parts.at(index)); }
};
