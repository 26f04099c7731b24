// A render pass with its framebuffer.
#pragma once
#include <list>

#include "resources.hpp"

struct Pass {
  VkRenderPass handle;
  VkFramebuffer framebuffer;
  VkExtent2D extent{UINT32_MAX, UINT32_MAX};
  VkRect2D area;
  vector<View> views;
  vector<VkClearValue> clearValues;
  json subpasses;

  VkSampleCountFlagBits samplesOf(uint32_t subpass) const {
    for (auto& index : part(subpasses[subpass], "color")) {
      if (!index.is_null()) return views.at(index).samples;
    }
    const json& depth = part(subpasses[subpass], "depthStencil");
    return depth.is_null() ? VK_SAMPLE_COUNT_1_BIT : views.at(depth).samples;
  }
};

inline VkAttachmentDescription describeAttachment(const json& options, const View& view) {
  string load = option<string>(options, "loadOp", "clear"), store = option<string>(options, "storeOp", "store");
  return {.format = view.format.handle,
          .samples = view.samples,
          .loadOp = VkAttachmentLoadOp(indexIn(LOAD_OPS, load)),
          .storeOp = VkAttachmentStoreOp(indexIn(STORE_OPS, store)),
          .stencilLoadOp = pick<VkAttachmentLoadOp>(LOAD_OPS, part(options, "stencilLoadOp"), load),
          .stencilStoreOp = pick<VkAttachmentStoreOp>(STORE_OPS, part(options, "stencilStoreOp"), store),
          .initialLayout = LAYOUT,
          .finalLayout = LAYOUT};
}

// As in lapilli, each subpass sees all that the earlier ones wrote.
inline vector<VkSubpassDependency> everyDependency(uint32_t subpassCount) {
  vector<VkSubpassDependency> dependencies;
  constexpr VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT;
  constexpr VkAccessFlags anyAccess = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
  for (uint32_t later = 1; later < subpassCount; later++) {
    for (uint32_t earlier = 0; earlier < later; earlier++) {
      dependencies.push_back({earlier, later, stages, stages, anyAccess, anyAccess});
    }
  }
  return dependencies;
}

inline VkRenderPass createRenderPass(const Gpu& gpu, const vector<VkAttachmentDescription>& attachments,
                                     const json& subpassOptions) {
  std::list<vector<VkAttachmentReference>> lists;
  auto references = [&](const json& indices, size_t count) {
    auto& list = lists.emplace_back();
    for (size_t i = 0; i < count; i++) list.push_back({valueOr(element(indices, i), VK_ATTACHMENT_UNUSED), LAYOUT});
    return list.data();
  };
  vector<VkSubpassDescription> subpasses;
  for (auto& options : subpassOptions) {
    const json &input = part(options, "input"), &color = part(options, "color"), &resolve = part(options, "resolve");
    subpasses.push_back({.inputAttachmentCount = countOf(input),
                         .pInputAttachments = references(input, input.size()),
                         .colorAttachmentCount = countOf(color),
                         .pColorAttachments = references(color, color.size()),
                         .pResolveAttachments = resolve.empty() ? nullptr : references(resolve, color.size()),
                         .pDepthStencilAttachment = references(json::array({part(options, "depthStencil")}), 1)});
  }
  auto dependencies = everyDependency(countOf(subpasses));
  VkRenderPassCreateInfo info{.sType = TYPE(RENDER_PASS_CREATE_INFO),
                              .attachmentCount = countOf(attachments),
                              .pAttachments = attachments.data(),
                              .subpassCount = countOf(subpasses),
                              .pSubpasses = subpasses.data(),
                              .dependencyCount = countOf(dependencies),
                              .pDependencies = dependencies.data()};
  VkRenderPass renderPass;
  CHECK(vkCreateRenderPass(gpu.device, &info, nullptr, &renderPass));
  return renderPass;
}

inline Pass createPass(const Resources& resources, const json& options) {
  constexpr VkFormatFeatureFlags attachable =
      VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT;
  Pass pass{.subpasses = options.at("subpasses")};
  vector<VkAttachmentDescription> attachments;
  vector<VkImageView> handles;
  for (auto& attachment : options.at("attachments")) {
    const View& view = pass.views.emplace_back(resources.view(attachment.at("image"), true));
    requireSupport(supportFor(resources.gpu, view.format).optimalTilingFeatures & attachable, view.formatName);
    attachments.push_back(describeAttachment(attachment, view));
    handles.push_back(view.handle);
    pass.clearValues.push_back(clearValueOf(attachment.at("clear"), view.format));
    pass.extent = {std::min(pass.extent.width, view.extent.width), std::min(pass.extent.height, view.extent.height)};
  }
  pass.area = options.contains("renderArea") ? rectangleOf(options["renderArea"]) : VkRect2D{{0, 0}, pass.extent};
  pass.handle = createRenderPass(resources.gpu, attachments, pass.subpasses);
  VkFramebufferCreateInfo info{.sType = TYPE(FRAMEBUFFER_CREATE_INFO),
                               .renderPass = pass.handle,
                               .attachmentCount = countOf(handles),
                               .pAttachments = handles.data(),
                               .width = pass.extent.width,
                               .height = pass.extent.height,
                               .layers = 1};
  CHECK(vkCreateFramebuffer(resources.gpu.device, &info, nullptr, &pass.framebuffer));
  return pass;
}
