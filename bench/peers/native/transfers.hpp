// The transfer commands.
#pragma once
#include "step.hpp"

// An `ImageCopy`. Its size defaults to the rest of the source level.
template <class Copy> Copy imageCopy(const Image& source, const Image& destination, const json& options) {
  json sourceBox = part(options, "source"), destinationBox = part(options, "destination");
  for (const char* key : {"width", "height", "depth"}) sourceBox[key] = part(options, key);
  Region from = source.region(sourceBox);
  uint32_t depth = from.extent.depth * from.layers.layerCount;
  destinationBox["depth"] = depth;
  Region to = destination.region(destinationBox);
  if (!sourceBox.contains("aspect")) from.layers.aspectMask = to.layers.aspectMask = source.format.aspects;
  from.extent.depth = std::max(from.extent.depth, to.extent.depth);
  return {from.layers, from.offset, to.layers, to.offset, from.extent};
}

inline void blit(VkCommandBuffer commands, VkImage source, Region from, VkImage destination, Region to,
                 VkFilter filter) {
  auto farCorner = [](const Region& box) {
    auto [x, y, z] = box.offset;
    return VkOffset3D{x + int(box.extent.width), y + int(box.extent.height), z + int(box.extent.depth)};
  };
  VkImageBlit region{from.layers, {from.offset, farCorner(from)}, to.layers, {to.offset, farCorner(to)}};
  vkCmdBlitImage(commands, source, LAYOUT, destination, LAYOUT, 1, &region, filter);
}

inline Step generateMipmaps(const Image& image, const json& options) {
  VkImageSubresourceRange range = image.range(options, image.format.aspects);
  bool filterable = range.aspectMask == VK_IMAGE_ASPECT_COLOR_BIT && !image.format.integer;
  auto filter = pick<VkFilter>(FILTERS, part(options, "filter"), filterable ? "linear" : "nearest");
  auto levelAt = [=](uint32_t level) {
    return Region{{range.aspectMask, level, range.baseArrayLayer, range.layerCount}, {}, image.extentAt(level)};
  };
  return [=](VkCommandBuffer commands) {
    for (uint32_t level = range.baseMipLevel + 1; level < range.baseMipLevel + range.levelCount; level++) {
      blit(commands, image.handle, levelAt(level - 1), image.handle, levelAt(level), filter);
      fullBarrier(commands);
    }
  };
}

inline Step bufferTransfer(const Command& c) {
  if (c.name() == "fillBuffer") {
    uint32_t offset = c.word(3), rest = uint32_t(c.buffer(1).size - offset) & ~3u;
    return call(vkCmdFillBuffer, c.buffer(1).handle, offset, c.word(4, rest), c.word(2));
  }
  if (c.name() == "updateBuffer") {
    return [buffer = c.buffer(1).handle, words = c[2].get<vector<uint32_t>>(), offset = c.word(3)](auto commands) {
      vkCmdUpdateBuffer(commands, buffer, offset, words.size() * sizeof words[0], words.data());
    };
  }
  if (c.name() == "copyBuffer") {
    VkBufferCopy copy{c.word(3), c.word(4), c.word(5, c.buffer(1).size - c.word(3))};
    return [copy, from = c.buffer(1).handle, to = c.buffer(2).handle](auto commands) {
      vkCmdCopyBuffer(commands, from, to, 1, &copy);
    };
  }
  if (c.name() == "copyBufferToImage") {
    return [copy = c.image(2).bufferCopy(c[3]), from = c.buffer(1).handle, to = c.image(2).handle](auto commands) {
      vkCmdCopyBufferToImage(commands, from, to, LAYOUT, 1, &copy);
    };
  }
  if (c.name() == "copyImageToBuffer") {
    return [copy = c.image(1).bufferCopy(c[3]), from = c.image(1).handle, to = c.buffer(2).handle](auto commands) {
      vkCmdCopyImageToBuffer(commands, from, LAYOUT, to, 1, &copy);
    };
  }
  return nullptr;
}

inline Step imageTransfer(const Command& c) {
  if (c.name() == "copyImage") {
    auto copy = imageCopy<VkImageCopy>(c.image(1), c.image(2), c[3]);
    return [copy, from = c.image(1).handle, to = c.image(2).handle](auto commands) {
      vkCmdCopyImage(commands, from, LAYOUT, to, LAYOUT, 1, &copy);
    };
  }
  if (c.name() == "resolveImage") {
    auto copy = imageCopy<VkImageResolve>(c.image(1), c.image(2), c[3]);
    return [copy, from = c.image(1).handle, to = c.image(2).handle](auto commands) {
      vkCmdResolveImage(commands, from, LAYOUT, to, LAYOUT, 1, &copy);
    };
  }
  if (c.name() == "blitImage") {
    const Image &from = c.image(1), &to = c.image(2);
    return call(blit, from.handle, from.region(part(c[3], "source")), to.handle, to.region(part(c[3], "destination")),
                pick<VkFilter>(FILTERS, part(c[3], "filter"), "nearest"));
  }
  if (c.name() == "clearColorImage" || c.name() == "clearDepthStencilImage") {
    const Image& image = c.image(1);
    bool color = c[2].is_array();
    auto range = image.range(c[3], color ? VK_IMAGE_ASPECT_COLOR_BIT : clearedAspects(c[2]));
    return [color, range, handle = image.handle, value = clearValueOf(c[2], image.format)](auto commands) {
      if (color) vkCmdClearColorImage(commands, handle, LAYOUT, &value.color, 1, &range);
      else vkCmdClearDepthStencilImage(commands, handle, LAYOUT, &value.depthStencil, 1, &range);
    };
  }
  return c.name() == "generateMipmaps" ? generateMipmaps(c.image(1), c[2]) : nullptr;
}
