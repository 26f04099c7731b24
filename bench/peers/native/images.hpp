// Images, views and samplers. Every image stays in the general layout.
#pragma once
#include "formats.hpp"

constexpr VkImageLayout LAYOUT = VK_IMAGE_LAYOUT_GENERAL;

// A box of texels. In lapilli z counts the slices of a 3D image, and the layers of any other.
struct Region {
  VkImageSubresourceLayers layers;
  VkOffset3D offset;
  VkExtent3D extent;
};

struct Image {
  VkImage handle;
  string formatName, dimension;
  Format format;
  VkExtent3D extent;
  uint32_t levels, layers;
  VkSampleCountFlagBits samples;

  VkExtent3D extentAt(uint32_t level) const {
    auto shrink = [&](uint32_t side) { return std::max(1u, side >> level); };
    return {shrink(extent.width), shrink(extent.height), shrink(extent.depth)};
  }

  // An `ImageRegion`. A negative size, which only blits allow, wraps.
  Region region(const json& box) const {
    uint32_t level = option(box, "mipLevel", 0u);
    VkExtent3D whole = extentAt(level);
    bool sliced = dimension == "3d";
    int x = option(box, "x", 0), y = option(box, "y", 0), z = option(box, "z", 0);
    auto size = [&](const char* key, uint32_t rest) { return uint32_t(option(box, key, int(rest))); };
    uint32_t depth = size("depth", (sliced ? whole.depth : layers) - z);
    return {{aspectOf(format, part(box, "aspect")), level, sliced ? 0u : z, sliced ? 1 : depth},
            {x, y, sliced ? z : 0},
            {size("width", whole.width - x), size("height", whole.height - y), sliced ? depth : 1}};
  }

  // An `ImageRange`.
  VkImageSubresourceRange range(const json& given, VkImageAspectFlags aspects) const {
    uint32_t level = option(given, "baseMipLevel", 0u), layer = option(given, "baseArrayLayer", 0u);
    return {aspects, level, option(given, "mipLevels", levels - level), layer,
            option(given, "arrayLayers", layers - layer)};
  }

  // A `BufferImageCopy`.
  VkBufferImageCopy bufferCopy(const json& given) const {
    Region box = region(given);
    uint32_t rowLength = option(given, "bytesPerRow", 0u) / bytesOfAspect(format, box.layers.aspectMask);
    return {option(given, "bufferOffset", 0u), rowLength, option(given, "rowsPerImage", 0u), box.layers, box.offset,
            box.extent};
  }
};

inline VkImageUsageFlags everySupportedUsage(const Gpu& gpu, const Image& image) {
  VkFormatFeatureFlags features = supportFor(gpu, image.format).optimalTilingFeatures;
  requireSupport(features, image.formatName);
  VkImageUsageFlags usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
  auto allow = [&](VkFormatFeatureFlags feature, VkImageUsageFlags uses) { usage |= features & feature ? uses : 0; };
  constexpr VkImageUsageFlags input = VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
  allow(VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT, VK_IMAGE_USAGE_SAMPLED_BIT);
  allow(VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | input);
  allow(VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | input);
  allow(VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT, VK_IMAGE_USAGE_STORAGE_BIT);
  return usage;
}

inline void fillImage(const Gpu& gpu, const Image& image, const json& levels) {
  gpu.frame([&](VkCommandBuffer commands) {
    VkImageMemoryBarrier layout{.sType = TYPE(IMAGE_MEMORY_BARRIER),
                                .dstAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                .newLayout = LAYOUT,
                                .image = image.handle,
                                .subresourceRange = image.range(NONE, image.format.aspects)};
    constexpr auto stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    vkCmdPipelineBarrier(commands, stages, stages, 0, 0, nullptr, 0, nullptr, 1, &layout);
    for (uint32_t level = 0; level < levels.size(); level++) {
      VkBufferImageCopy copy = image.bufferCopy({{"mipLevel", level}});
      vkCmdCopyBufferToImage(commands, gpu.createBuffer(bytesOf(levels[level])).handle, image.handle, LAYOUT, 1, &copy);
    }
    fullBarrier(commands);
  });
}

inline Image createImage(const Gpu& gpu, const json& options) {
  string dimension = option<string>(options, "dimension", options.contains("depth") ? "3d" : "2d");
  bool cube = dimension == "cube";
  Image image{.formatName = options.at("format"),
              .dimension = dimension,
              .format = formatNamed(options.at("format")),
              .extent = {options.at("width"), option(options, "height", 1u), option(options, "depth", 1u)},
              .levels = options.at("mipLevels"),
              .layers = option(options, "arrayLayers", cube ? 6u : 1u),
              .samples = VkSampleCountFlagBits(option(options, "samples", 1))};
  VkImageCreateFlags flags = cube ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0;
  VkImageCreateInfo info{.sType = TYPE(IMAGE_CREATE_INFO),
                         .flags = flags | VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT,
                         .imageType = cube ? VK_IMAGE_TYPE_2D : VkImageType(indexIn(VIEW_DIMENSIONS, dimension)),
                         .format = image.format.handle,
                         .extent = image.extent,
                         .mipLevels = image.levels,
                         .arrayLayers = image.layers,
                         .samples = image.samples,
                         .usage = everySupportedUsage(gpu, image)};
  CHECK(vkCreateImage(gpu.device, &info, nullptr, &image.handle));
  VkMemoryRequirements needs;
  vkGetImageMemoryRequirements(gpu.device, image.handle, &needs);
  CHECK(vkBindImageMemory(gpu.device, image.handle, gpu.allocate(needs.size), 0));
  fillImage(gpu, image, part(options, "levels"));
  return image;
}

// One level and aspect of an image, tightly packed.
inline Buffer readImage(const Gpu& gpu, const Image& image, const json& region) {
  VkBufferImageCopy copy = image.bufferCopy(region);
  auto [width, height, depth] = copy.imageExtent;
  size_t texels = size_t(width) * height * depth * copy.imageSubresource.layerCount;
  Buffer buffer = gpu.createBuffer(string(texels * bytesOfAspect(image.format, copy.imageSubresource.aspectMask), 0));
  gpu.frame([&](VkCommandBuffer commands) {
    fullBarrier(commands);
    vkCmdCopyImageToBuffer(commands, image.handle, LAYOUT, buffer.handle, 1, &copy);
  });
  return buffer;
}

struct View {
  VkImageView handle;
  string formatName;
  Format format;
  VkExtent3D extent;
  VkSampleCountFlagBits samples;
};

// With no `dimension`, a view is an array if it has more layers than its image's shape needs.
inline View createView(const Gpu& gpu, const Image& image, const json& options, bool attached) {
  string formatName = option(options, "format", image.formatName);
  Format format = formatNamed(formatName);
  auto range = image.range(options, attached ? format.aspects : aspectOf(format, part(options, "aspect")));
  bool arrayed = range.layerCount > (image.dimension == "cube" ? 6 : 1);
  string dimension = attached ? "2d" : option(options, "dimension", image.dimension + (arrayed ? "-array" : ""));
  if (!dimension.ends_with("array")) range.layerCount = dimension == "cube" ? 6 : 1;
  if (attached) range.levelCount = 1;
  string swizzle = option<string>(options, "swizzle", "rgba");
  auto component = [&](int i) { return VkComponentSwizzle(string("-01rgba").find(swizzle.at(i))); };
  VkImageViewCreateInfo info{.sType = TYPE(IMAGE_VIEW_CREATE_INFO),
                             .image = image.handle,
                             .viewType = VkImageViewType(indexIn(VIEW_DIMENSIONS, dimension)),
                             .format = format.handle,
                             .components = {component(0), component(1), component(2), component(3)},
                             .subresourceRange = range};
  View view{{}, formatName, format, image.extentAt(range.baseMipLevel), image.samples};
  CHECK(vkCreateImageView(gpu.device, &info, nullptr, &view.handle));
  return view;
}

inline VkSampler createSampler(const Gpu& gpu, const json& options, bool forIntegers) {
  auto filter = [&](const char* key) { return pick<VkFilter>(FILTERS, part(options, key), "nearest"); };
  auto address = [&](const char* key) {
    return pick<VkSamplerAddressMode>(ADDRESS_MODES, part(options, key), "repeat");
  };
  const Names borders{"transparent-black", "opaque-black", "opaque-white"};
  bool unnormalized = option(options, "unnormalizedCoordinates", false);
  float anisotropy = option(options, "maxAnisotropy", 1.f);
  VkSamplerCreateInfo info{
      .sType = TYPE(SAMPLER_CREATE_INFO),
      .magFilter = filter("magFilter"),
      .minFilter = filter("minFilter"),
      .mipmapMode = VkSamplerMipmapMode(filter("mipmapFilter")),
      .addressModeU = address("addressModeU"),
      .addressModeV = address("addressModeV"),
      .addressModeW = address("addressModeW"),
      .mipLodBias = option(options, "lodBias", 0.f),
      .anisotropyEnable = anisotropy > 1,
      .maxAnisotropy = anisotropy,
      .compareEnable = options.contains("compare"),
      .compareOp = pick<VkCompareOp>(COMPARES, part(options, "compare"), "never"),
      .minLod = option(options, "lodMinClamp", 0.f),
      .maxLod = option(options, "lodMaxClamp", unnormalized ? 0.f : VK_LOD_CLAMP_NONE),
      .borderColor = VkBorderColor(2 * pick<int>(borders, part(options, "borderColor"), borders[0]) + forIntegers),
      .unnormalizedCoordinates = unnormalized};
  VkSampler sampler;
  CHECK(vkCreateSampler(gpu.device, &info, nullptr, &sampler));
  return sampler;
}
