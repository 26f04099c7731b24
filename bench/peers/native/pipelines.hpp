// Compute and graphics pipelines.
#pragma once
#include <bit>

#include "descriptors.hpp"
#include "graphics-state.hpp"

struct Pipeline {
  VkPipeline handle;
  VkPipelineBindPoint bindPoint;
  Bindings bindings;
};

// `info` points into it, so it must stay where it was made.
class Specialization {
 public:
  VkSpecializationInfo info;

  Specialization(const Specialization&) = delete;
  explicit Specialization(const json& options) {
    for (auto& [id, value] : part(options, "constants").items()) {
      add(id, value.is_boolean() ? value.get<bool>() : uint32_t(value.get<int64_t>()));
    }
    for (auto& [id, value] : part(options, "floatConstants").items()) {
      add(id, std::bit_cast<uint32_t>(value.get<float>()));
    }
    info = {countOf(entries), entries.data(), words.size() * sizeof(uint32_t), words.data()};
  }

 private:
  vector<VkSpecializationMapEntry> entries;
  vector<uint32_t> words;

  void add(const string& id, uint32_t word) {
    entries.push_back({uint32_t(std::stoul(id)), uint32_t(words.size() * sizeof word), sizeof word});
    words.push_back(word);
  }
};

inline VkPipelineShaderStageCreateInfo createStage(const Gpu& gpu, VkShaderStageFlagBits stage, const json& spirv,
                                                   const Specialization& constants) {
  string code = bytesOf(spirv);
  VkShaderModuleCreateInfo moduleInfo{.sType = TYPE(SHADER_MODULE_CREATE_INFO),
                                      .codeSize = code.size(),
                                      .pCode = reinterpret_cast<const uint32_t*>(code.data())};
  VkPipelineShaderStageCreateInfo info{.sType = TYPE(PIPELINE_SHADER_STAGE_CREATE_INFO),
                                       .stage = stage,
                                       .pName = "main",
                                       .pSpecializationInfo = &constants.info};
  CHECK(vkCreateShaderModule(gpu.device, &moduleInfo, nullptr, &info.module));
  return info;
}

inline Pipeline createPipeline(const Resources& resources, const std::map<string, Pass>& passes, const json& options) {
  const Gpu& gpu = resources.gpu;
  Specialization constants(options);
  Pipeline pipeline{.bindings = createBindings(resources, part(options, "bindings"))};
  if (options.contains("comp")) {
    pipeline.bindPoint = VK_PIPELINE_BIND_POINT_COMPUTE;
    VkComputePipelineCreateInfo info{.sType = TYPE(COMPUTE_PIPELINE_CREATE_INFO),
                                     .stage = createStage(gpu, VK_SHADER_STAGE_COMPUTE_BIT, options["comp"], constants),
                                     .layout = pipeline.bindings.layout};
    CHECK(vkCreateComputePipelines(gpu.device, nullptr, 1, &info, nullptr, &pipeline.handle));
    return pipeline;
  }
  pipeline.bindPoint = VK_PIPELINE_BIND_POINT_GRAPHICS;
  vector stages{createStage(gpu, VK_SHADER_STAGE_VERTEX_BIT, options.at("vert"), constants)};
  if (options.contains("frag")) {
    stages.push_back(createStage(gpu, VK_SHADER_STAGE_FRAGMENT_BIT, options["frag"], constants));
  }
  GraphicsState state(gpu, options, named(passes, options.at("pass")));
  state.info.stageCount = countOf(stages);
  state.info.pStages = stages.data();
  state.info.layout = pipeline.bindings.layout;
  CHECK(vkCreateGraphicsPipelines(gpu.device, nullptr, 1, &state.info, nullptr, &pipeline.handle));
  return pipeline;
}
