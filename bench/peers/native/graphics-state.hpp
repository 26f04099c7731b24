// A graphics pipeline's fixed-function state, with lapilli's defaults.
#pragma once
#include "passes.hpp"

// Its structures point at each other, so it must stay where it was made.
class GraphicsState {
 public:
  VkGraphicsPipelineCreateInfo info;

  GraphicsState(const GraphicsState&) = delete;
  GraphicsState(const Gpu& gpu, const json& options, const Pass& pass) {
    uint32_t subpass = option(options, "subpass", 0u);
    describeVertexInput(gpu, options);
    describeViewport(options);
    describeRasterization(options);
    describeMultisample(part(options, "multisample"), pass.samplesOf(subpass));
    describeDepthStencil(part(options, "depth"), part(options, "stencil"));
    describeBlending(options, part(pass.subpasses.at(subpass), "color").size());
    dynamic.dynamicStateCount = countOf(dynamicStates);
    dynamic.pDynamicStates = dynamicStates.data();
    info = {.sType = TYPE(GRAPHICS_PIPELINE_CREATE_INFO),
            .pVertexInputState = &vertexInput,
            .pInputAssemblyState = &assembly,
            .pViewportState = &viewports,
            .pRasterizationState = &rasterization,
            .pMultisampleState = &multisample,
            .pDepthStencilState = &depthStencil,
            .pColorBlendState = &blending,
            .pDynamicState = &dynamic,
            .renderPass = pass.handle,
            .subpass = subpass};
  }

 private:
  vector<VkVertexInputBindingDescription> streams;
  vector<VkVertexInputAttributeDescription> attributes;
  vector<VkPipelineColorBlendAttachmentState> targets;
  vector<VkDynamicState> dynamicStates;
  VkViewport viewport{};
  VkRect2D scissor{};
  VkSampleMask sampleMask;
  VkPipelineVertexInputStateCreateInfo vertexInput{TYPE(PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO)};
  VkPipelineInputAssemblyStateCreateInfo assembly{TYPE(PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO)};
  VkPipelineViewportStateCreateInfo viewports{
      TYPE(PIPELINE_VIEWPORT_STATE_CREATE_INFO), nullptr, 0, 1, &viewport, 1, &scissor};
  VkPipelineRasterizationStateCreateInfo rasterization{TYPE(PIPELINE_RASTERIZATION_STATE_CREATE_INFO)};
  VkPipelineMultisampleStateCreateInfo multisample{TYPE(PIPELINE_MULTISAMPLE_STATE_CREATE_INFO)};
  VkPipelineDepthStencilStateCreateInfo depthStencil{TYPE(PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO)};
  VkPipelineColorBlendStateCreateInfo blending{TYPE(PIPELINE_COLOR_BLEND_STATE_CREATE_INFO)};
  VkPipelineDynamicStateCreateInfo dynamic{TYPE(PIPELINE_DYNAMIC_STATE_CREATE_INFO)};

  // Makes the state dynamic if `condition` holds, and returns the condition.
  bool dynamicIf(bool condition, VkDynamicState state) {
    bool known = std::find(dynamicStates.begin(), dynamicStates.end(), state) != dynamicStates.end();
    if (condition && !known) dynamicStates.push_back(state);
    return condition;
  }

  template <class T> T fixedOrDynamic(const json& value, T fallback, VkDynamicState state) {
    return dynamicIf(value.is_string(), state) ? fallback : valueOr(value, fallback);
  }

  void describeVertexInput(const Gpu& gpu, const json& options) {
    for (auto& buffer : part(options, "buffers")) {
      uint32_t binding = countOf(streams);
      auto rate = pick<VkVertexInputRate>(STEP_MODES, part(buffer, "stepMode"), "vertex");
      streams.push_back({binding, buffer.at("stride"), rate});
      for (auto& attribute : buffer.at("attributes")) {
        Format format = formatNamed(attribute.at("format"));
        VkFormatFeatureFlags features = supportFor(gpu, format).bufferFeatures;
        requireSupport(features & VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT, attribute["format"]);
        attributes.push_back({attribute.at("location"), binding, format.handle, attribute.at("offset")});
      }
    }
    vertexInput.vertexBindingDescriptionCount = countOf(streams);
    vertexInput.pVertexBindingDescriptions = streams.data();
    vertexInput.vertexAttributeDescriptionCount = countOf(attributes);
    vertexInput.pVertexAttributeDescriptions = attributes.data();
    assembly.topology = pick<VkPrimitiveTopology>(TOPOLOGIES, part(options, "topology"), "triangle-list");
    assembly.primitiveRestartEnable = option(options, "primitiveRestart", false);
  }

  void describeViewport(const json& options) {
    if (const json& given = part(options, "viewport"); !dynamicIf(given.is_null(), VK_DYNAMIC_STATE_VIEWPORT)) {
      viewport = {given.at("x"), given.at("y"), given.at("width"), given.at("height"),
                  option(given, "minDepth", 0.f), option(given, "maxDepth", 1.f)};
    }
    if (!dynamicIf(!options.contains("scissor"), VK_DYNAMIC_STATE_SCISSOR)) scissor = rectangleOf(options["scissor"]);
  }

  void describeRasterization(const json& options) {
    rasterization.depthClampEnable = option(options, "depthClamp", false);
    rasterization.rasterizerDiscardEnable = option(options, "rasterizerDiscard", false);
    rasterization.polygonMode = pick<VkPolygonMode>(POLYGON_MODES, part(options, "polygonMode"), "fill");
    rasterization.cullMode = pick<VkCullModeFlags>(FACES, part(options, "cullMode"), "none");
    rasterization.frontFace = pick<VkFrontFace>(FRONT_FACES, part(options, "frontFace"), "ccw");
    rasterization.lineWidth = fixedOrDynamic(part(options, "lineWidth"), 1.f, VK_DYNAMIC_STATE_LINE_WIDTH);
    const json& bias = part(options, "depthBias");
    dynamicIf(bias.is_string(), VK_DYNAMIC_STATE_DEPTH_BIAS);
    rasterization.depthBiasEnable = !bias.is_null();
    rasterization.depthBiasConstantFactor = option(bias, "constant", 0.f);
    rasterization.depthBiasClamp = option(bias, "clamp", 0.f);
    rasterization.depthBiasSlopeFactor = option(bias, "slope", 0.f);
  }

  void describeMultisample(const json& options, VkSampleCountFlagBits samples) {
    sampleMask = option(options, "mask", ~0u);
    multisample.rasterizationSamples = samples;
    multisample.sampleShadingEnable = option(options, "sampleShading", false);
    multisample.minSampleShading = 1;
    multisample.pSampleMask = &sampleMask;
    multisample.alphaToCoverageEnable = option(options, "alphaToCoverage", false);
    multisample.alphaToOneEnable = option(options, "alphaToOne", false);
  }

  void describeDepthStencil(const json& depth, const json& stencil) {
    depthStencil.depthTestEnable = !depth.is_null();
    depthStencil.depthWriteEnable = option(depth, "write", false);
    depthStencil.depthCompareOp = pick<VkCompareOp>(COMPARES, part(depth, "compare"), "always");
    if (stencil.is_null()) return;
    depthStencil.stencilTestEnable = VK_TRUE;
    depthStencil.front = stencilFace(stencil.at("front"));
    depthStencil.back = stencilFace(stencil.at(stencil.contains("back") ? "back" : "front"));
  }

  // In Vulkan, what is dynamic for one face is dynamic for both.
  VkStencilOpState stencilFace(const json& face) {
    auto operation = [&](const char* key) { return pick<VkStencilOp>(STENCIL_OPERATIONS, part(face, key), "keep"); };
    dynamicIf(!face.contains("reference"), VK_DYNAMIC_STATE_STENCIL_REFERENCE);
    return {.failOp = operation("failOp"),
            .passOp = operation("passOp"),
            .depthFailOp = operation("depthFailOp"),
            .compareOp = pick<VkCompareOp>(COMPARES, part(face, "compare"), "always"),
            .compareMask = fixedOrDynamic(part(face, "compareMask"), 255u, VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK),
            .writeMask = fixedOrDynamic(part(face, "writeMask"), 255u, VK_DYNAMIC_STATE_STENCIL_WRITE_MASK),
            .reference = option(face, "reference", 0u)};
  }

  void describeBlending(const json& options, size_t colorCount) {
    for (size_t i = 0; i < colorCount; i++) targets.push_back(colorTarget(element(part(options, "targets"), i)));
    blending.attachmentCount = countOf(targets);
    blending.pAttachments = targets.data();
    const json& constants = part(options, "blendConstants");
    dynamicIf(constants.is_null(), VK_DYNAMIC_STATE_BLEND_CONSTANTS);
    for (size_t i = 0; i < constants.size(); i++) blending.blendConstants[i] = constants[i];
  }

  static VkPipelineColorBlendAttachmentState colorTarget(const json& target) {
    VkColorComponentFlags writeMask = 0;
    for (char channel : option<string>(target, "writeMask", "rgba")) writeMask |= 1u << string("rgba").find(channel);
    const json &blend = part(target, "blend"), &color = part(blend, "color"), &alpha = part(blend, "alpha");
    auto factor = [](const json& of, const char* key) {
      return pick<VkBlendFactor>(BLEND_FACTORS, part(of, key), "one");
    };
    auto operation = [](const json& of) { return pick<VkBlendOp>(BLEND_OPERATIONS, part(of, "operation"), "add"); };
    return {.blendEnable = !blend.is_null(),
            .srcColorBlendFactor = factor(color, "srcFactor"),
            .dstColorBlendFactor = factor(color, "dstFactor"),
            .colorBlendOp = operation(color),
            .srcAlphaBlendFactor = factor(alpha, "srcFactor"),
            .dstAlphaBlendFactor = factor(alpha, "dstFactor"),
            .alphaBlendOp = operation(alpha),
            .colorWriteMask = writeMask};
  }
};
