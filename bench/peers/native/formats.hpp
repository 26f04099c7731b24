// lapilli's image and vertex formats, as Vulkan's.
#pragma once
#include <map>

#include "options.hpp"

struct Format {
  VkFormat handle;
  // Of a format with depth, the depth's.
  uint32_t bytes;
  VkImageAspectFlags aspects = VK_IMAGE_ASPECT_COLOR_BIT;
  bool integer = false;
};
using FormatTable = std::map<string, Format>;

// Vulkan numbers the formats of one shape consecutively, in the order of `numerics`.
inline void addShape(FormatTable& table, const string& order, uint32_t bits, VkFormat first, const Names& numerics) {
  uint32_t channels = countOf(order);
  for (uint32_t i = 0; i < numerics.size(); i++) {
    const string& numeric = numerics[i];
    Format format{.handle = VkFormat(first + i), .bytes = channels * bits / 8, .integer = numeric.ends_with("int")};
    table[order + std::to_string(bits) + numeric] = format;
    string width = channels > 1 ? "x" + std::to_string(channels) : "";
    table[numeric + std::to_string(bits) + width + (order == "bgra" ? "-bgra" : "")] = format;
  }
}

inline FormatTable makeFormatTable() {
  constexpr VkImageAspectFlags depth = VK_IMAGE_ASPECT_DEPTH_BIT, stencil = VK_IMAGE_ASPECT_STENCIL_BIT;
  FormatTable table{
      {"rgb10a2unorm", {VK_FORMAT_A2B10G10R10_UNORM_PACK32, 4}},
      {"rgb10a2uint", {.handle = VK_FORMAT_A2B10G10R10_UINT_PACK32, .bytes = 4, .integer = true}},
      {"unorm10-10-10-2", {VK_FORMAT_A2B10G10R10_UNORM_PACK32, 4}},
      {"snorm10-10-10-2", {VK_FORMAT_A2B10G10R10_SNORM_PACK32, 4}},
      {"uint10-10-10-2", {VK_FORMAT_A2B10G10R10_UINT_PACK32, 4}},
      {"sint10-10-10-2", {VK_FORMAT_A2B10G10R10_SINT_PACK32, 4}},
      {"rg11b10ufloat", {VK_FORMAT_B10G11R11_UFLOAT_PACK32, 4}},
      {"rgb9e5ufloat", {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, 4}},
      {"depth16unorm", {VK_FORMAT_D16_UNORM, 2, depth}},
      {"depth16unorm-stencil8", {VK_FORMAT_D16_UNORM_S8_UINT, 2, depth | stencil}},
      {"stencil8", {VK_FORMAT_S8_UINT, 1, stencil, true}},
  };
  for (string name : {"depth24plus", "depth32float"}) {
    table[name] = {VK_FORMAT_D32_SFLOAT, 4, depth};
    table[name + "-stencil8"] = {VK_FORMAT_D32_SFLOAT_S8_UINT, 4, depth | stencil};
  }
  const Names numerics8{"unorm", "snorm", "uscaled", "sscaled", "uint", "sint", "unorm-srgb"};
  const Names numerics16{"unorm", "snorm", "uscaled", "sscaled", "uint", "sint", "float"};
  const Names numerics32{"uint", "sint", "float"};
  auto addOrder = [&](const string& order, VkFormat first8, VkFormat first16, VkFormat first32) {
    addShape(table, order, 8, first8, numerics8);
    addShape(table, order, 16, first16, numerics16);
    addShape(table, order, 32, first32, numerics32);
  };
  addOrder("r", VK_FORMAT_R8_UNORM, VK_FORMAT_R16_UNORM, VK_FORMAT_R32_UINT);
  addOrder("rg", VK_FORMAT_R8G8_UNORM, VK_FORMAT_R16G16_UNORM, VK_FORMAT_R32G32_UINT);
  addOrder("rgb", VK_FORMAT_R8G8B8_UNORM, VK_FORMAT_R16G16B16_UNORM, VK_FORMAT_R32G32B32_UINT);
  addOrder("rgba", VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R16G16B16A16_UNORM, VK_FORMAT_R32G32B32A32_UINT);
  addShape(table, "bgra", 8, VK_FORMAT_B8G8R8A8_UNORM, numerics8);
  return table;
}

inline Format formatNamed(const string& name) {
  static const FormatTable table = makeFormatTable();
  if (!table.contains(name)) throw std::runtime_error("unknown format \"" + name + "\"");
  return table.at(name);
}

inline VkFormatProperties supportFor(const Gpu& gpu, const Format& format) {
  VkFormatProperties properties;
  vkGetPhysicalDeviceFormatProperties(gpu.physical, format.handle, &properties);
  return properties;
}

// A driver that is given a format that it lacks may crash, or give anything.
inline void requireSupport(VkFormatFeatureFlags features, const string& formatName) {
  if (!features) throw std::runtime_error("the driver cannot use " + formatName + " this way");
}

// The aspect that `name` gives, or by default colour, depth or stencil, whichever the format has first.
inline VkImageAspectFlags aspectOf(const Format& format, const json& name) {
  if (name.is_null()) return format.aspects & -format.aspects;
  return 1u << indexIn({"color", "depth", "stencil"}, name);
}

inline uint32_t bytesOfAspect(const Format& format, VkImageAspectFlags aspect) {
  return aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? 1 : format.bytes;
}

// Four components, or {depth, stencil}.
inline VkClearValue clearValueOf(const json& value, const Format& format) {
  VkClearValue clear{};
  if (value.is_object()) return {.depthStencil = {option(value, "depth", 1.f), option(value, "stencil", 0u)}};
  for (size_t i = 0; i < 4; i++) {
    double component = valueOr(element(value, i), i == 3 ? 1. : 0.);
    if (format.integer) clear.color.uint32[i] = uint32_t(int64_t(component));
    else clear.color.float32[i] = float(component);
  }
  return clear;
}

// The aspects that a value of {depth, stencil} names.
inline VkImageAspectFlags clearedAspects(const json& value) {
  return (value.contains("depth") ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) |
         (value.contains("stencil") ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
}
