// A pipeline's layout and its one descriptor set, from the scene's `bindings`.
#pragma once
#include "resources.hpp"

// The least that Vulkan guarantees, and all that these drivers have.
constexpr uint32_t PUSH_CONSTANT_BYTES = 128;

struct Bindings {
  VkPipelineLayout layout;
  // Null if there are no bindings.
  VkDescriptorSet set;
};

inline VkDescriptorType descriptorType(const json& descriptor) {
  if (descriptor.contains("buffer")) {
    bool uniform = option(descriptor, "uniform", false);
    if (descriptor.contains("format")) {
      return uniform ? VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
    }
    if (option(descriptor, "dynamic", false)) {
      return uniform ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
    }
    return uniform ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
  }
  if (!descriptor.contains("image")) return VK_DESCRIPTOR_TYPE_SAMPLER;
  if (descriptor.contains("sampler")) return VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
  string use = descriptor.at("use");
  if (use == "input") return VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
  return use == "storage" ? VK_DESCRIPTOR_TYPE_STORAGE_IMAGE : VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE;
}

inline VkBufferView createTexelView(const Gpu& gpu, const VkDescriptorBufferInfo& range, const string& formatName) {
  Format format = formatNamed(formatName);
  requireSupport(supportFor(gpu, format).bufferFeatures & VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT, formatName);
  VkBufferViewCreateInfo info{.sType = TYPE(BUFFER_VIEW_CREATE_INFO),
                              .buffer = range.buffer,
                              .format = format.handle,
                              .offset = range.offset,
                              .range = range.range};
  VkBufferView view;
  CHECK(vkCreateBufferView(gpu.device, &info, nullptr, &view));
  return view;
}

inline void writeDescriptor(const Resources& resources, VkWriteDescriptorSet write, const json& descriptor) {
  const Gpu& gpu = resources.gpu;
  VkDescriptorBufferInfo buffer{};
  VkBufferView texels{};
  VkDescriptorImageInfo image{.imageLayout = LAYOUT};
  bool integers = false;
  if (descriptor.contains("buffer")) {
    buffer = {named(resources.buffers, descriptor["buffer"]).handle, option(descriptor, "offset", 0u),
              option<VkDeviceSize>(descriptor, "size", VK_WHOLE_SIZE)};
    if (descriptor.contains("format")) texels = createTexelView(gpu, buffer, descriptor["format"]);
  }
  if (descriptor.contains("image")) {
    View view = resources.view(descriptor["image"], false);
    if (write.descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE) {
      VkFormatFeatureFlags features = supportFor(gpu, view.format).optimalTilingFeatures;
      requireSupport(features & VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT, view.formatName);
    }
    image.imageView = view.handle;
    integers = view.format.integer;
  }
  if (descriptor.contains("sampler")) image.sampler = createSampler(gpu, descriptor["sampler"], integers);
  write.pImageInfo = &image;
  write.pBufferInfo = &buffer;
  write.pTexelBufferView = &texels;
  vkUpdateDescriptorSets(gpu.device, 1, &write, 0, nullptr);
}

inline VkDescriptorSet allocateSet(const Gpu& gpu, VkDescriptorSetLayout layout,
                                   const vector<VkDescriptorSetLayoutBinding>& bindings) {
  vector<VkDescriptorPoolSize> sizes;
  for (auto& binding : bindings) sizes.push_back({binding.descriptorType, binding.descriptorCount});
  VkDescriptorPoolCreateInfo poolInfo{.sType = TYPE(DESCRIPTOR_POOL_CREATE_INFO),
                                      .maxSets = 1,
                                      .poolSizeCount = countOf(sizes),
                                      .pPoolSizes = sizes.data()};
  VkDescriptorSetAllocateInfo info{
      .sType = TYPE(DESCRIPTOR_SET_ALLOCATE_INFO), .descriptorSetCount = 1, .pSetLayouts = &layout};
  CHECK(vkCreateDescriptorPool(gpu.device, &poolInfo, nullptr, &info.descriptorPool));
  VkDescriptorSet set;
  CHECK(vkAllocateDescriptorSets(gpu.device, &info, &set));
  return set;
}

inline Bindings createBindings(const Resources& resources, const json& given) {
  const Gpu& gpu = resources.gpu;
  vector<json> arrays;
  vector<VkDescriptorSetLayoutBinding> bindings;
  for (auto& binding : given) {
    const json& descriptors = arrays.emplace_back(binding.is_array() ? binding : json::array({binding}));
    VkDescriptorType type = descriptorType(descriptors.at(0));
    auto stages = type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_ALL;
    bindings.push_back({countOf(bindings), type, countOf(descriptors), VkShaderStageFlags(stages)});
  }
  VkDescriptorSetLayoutCreateInfo setInfo{.sType = TYPE(DESCRIPTOR_SET_LAYOUT_CREATE_INFO),
                                          .bindingCount = countOf(bindings),
                                          .pBindings = bindings.data()};
  VkDescriptorSetLayout setLayout;
  CHECK(vkCreateDescriptorSetLayout(gpu.device, &setInfo, nullptr, &setLayout));
  VkPushConstantRange push{VK_SHADER_STAGE_ALL, 0, PUSH_CONSTANT_BYTES};
  VkPipelineLayoutCreateInfo layoutInfo{.sType = TYPE(PIPELINE_LAYOUT_CREATE_INFO),
                                        .setLayoutCount = 1,
                                        .pSetLayouts = &setLayout,
                                        .pushConstantRangeCount = 1,
                                        .pPushConstantRanges = &push};
  Bindings result{};
  CHECK(vkCreatePipelineLayout(gpu.device, &layoutInfo, nullptr, &result.layout));
  if (!bindings.empty()) result.set = allocateSet(gpu, setLayout, bindings);
  for (auto& binding : bindings) {
    for (uint32_t i = 0; i < binding.descriptorCount; i++) {
      VkWriteDescriptorSet write{.sType = TYPE(WRITE_DESCRIPTOR_SET),
                                 .dstSet = result.set,
                                 .dstBinding = binding.binding,
                                 .dstArrayElement = i,
                                 .descriptorCount = 1,
                                 .descriptorType = binding.descriptorType};
      writeDescriptor(resources, write, arrays[binding.binding][i]);
    }
  }
  return result;
}
