// Turns a scene's commands into steps.
#pragma once
#include <array>

#include "pipelines.hpp"
#include "transfers.hpp"

inline void setViewport(VkCommandBuffer commands, VkViewport viewport) { vkCmdSetViewport(commands, 0, 1, &viewport); }
inline void setScissor(VkCommandBuffer commands, VkRect2D scissor) { vkCmdSetScissor(commands, 0, 1, &scissor); }

inline Step dynamicState(const Command& c) {
  string name = c.name();
  if (name == "setViewport") {
    return call(setViewport, VkViewport{c.real(1), c.real(2), c.real(3), c.real(4), c.real(5), c.real(6, 1)});
  }
  if (name == "setScissor") return call(setScissor, VkRect2D{{int(c.word(1)), int(c.word(2))}, {c.word(3), c.word(4)}});
  if (name == "setLineWidth") return call(vkCmdSetLineWidth, c.real(1));
  if (name == "setDepthBias") return call(vkCmdSetDepthBias, c.real(1), c.real(2), c.real(3));
  if (name == "setBlendConstants") {
    std::array constants{c.real(1), c.real(2), c.real(3), c.real(4)};
    return [constants](auto commands) { vkCmdSetBlendConstants(commands, constants.data()); };
  }
  auto forFaces = [&](PFN_vkCmdSetStencilReference set) {
    return call(set, pick<VkStencilFaceFlags>(FACES, c[2], "front-and-back"), c.word(1));
  };
  if (name == "setStencilReference") return forFaces(vkCmdSetStencilReference);
  if (name == "setStencilCompareMask") return forFaces(vkCmdSetStencilCompareMask);
  if (name == "setStencilWriteMask") return forFaces(vkCmdSetStencilWriteMask);
  return nullptr;
}

inline Step drawOrDispatch(const Command& c) {
  string name = c.name();
  if (name == "draw") return call(vkCmdDraw, c.word(1), c.word(2, 1), c.word(3), c.word(4));
  if (name == "drawIndexed") {
    return call(vkCmdDrawIndexed, c.word(1), c.word(2, 1), c.word(3), int(c.word(4)), c.word(5));
  }
  if (name == "dispatch") return call(vkCmdDispatch, c.word(1), c.word(2, 1), c.word(3, 1));
  auto indirect = [&](PFN_vkCmdDrawIndirect draw, uint32_t stride) {
    return call(draw, c.buffer(1).handle, c.word(2), c.word(3, 1), c.word(4, stride));
  };
  if (name == "drawIndirect") return indirect(vkCmdDrawIndirect, sizeof(VkDrawIndirectCommand));
  if (name == "drawIndexedIndirect") return indirect(vkCmdDrawIndexedIndirect, sizeof(VkDrawIndexedIndirectCommand));
  if (name == "dispatchIndirect") return call(vkCmdDispatchIndirect, c.buffer(1).handle, c.word(2));
  return name == "pipelineBarrier" ? fullBarrier : nullptr;
}

// Reads commands in order, remembering the pipeline and the subpass that later ones refer to.
class CommandReader {
 public:
  CommandReader(const std::map<string, Pass>& passes, const std::map<string, Pipeline>& pipelines)
      : passes(passes), pipelines(pipelines) {}

  Step read(const Command& command) {
    if (Step step = binding(command)) return step;
    if (Step step = passCommand(command)) return step;
    for (auto family : {drawOrDispatch, dynamicState, bufferTransfer, imageTransfer}) {
      if (Step step = family(command)) return step;
    }
    throw std::runtime_error("the native runner has no command \"" + command.name() + "\"");
  }

 private:
  const std::map<string, Pass>& passes;
  const std::map<string, Pipeline>& pipelines;
  VkPipelineLayout layout{};
  const Pass* pass = nullptr;
  uint32_t subpass = 0;

  Step binding(const Command& c) {
    if (c.name() == "bindPipeline") {
      const Pipeline& pipeline = named(pipelines, c[1]);
      layout = pipeline.bindings.layout;
      return [pipeline, offsets = valueOr(c[2], vector<uint32_t>{})](auto commands) {
        auto [layout, set] = pipeline.bindings;
        vkCmdBindPipeline(commands, pipeline.bindPoint, pipeline.handle);
        if (!set) return;
        vkCmdBindDescriptorSets(commands, pipeline.bindPoint, layout, 0, 1, &set, countOf(offsets), offsets.data());
      };
    }
    if (c.name() == "pushConstants") {
      if (!layout) throw std::runtime_error("bind a pipeline before pushConstants");
      return [layout = layout, floats = c[1].get<vector<float>>(), offset = c.word(2)](auto commands) {
        vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_ALL, offset, floats.size() * sizeof(float), floats.data());
      };
    }
    if (c.name() == "bindVertexBuffer") {
      return [binding = c.word(1), buffer = c.buffer(2).handle, offset = VkDeviceSize(c.word(3))](auto commands) {
        vkCmdBindVertexBuffers(commands, binding, 1, &buffer, &offset);
      };
    }
    if (c.name() != "bindIndexBuffer") return nullptr;
    return call(vkCmdBindIndexBuffer, c.buffer(1).handle, c.word(3), pick<VkIndexType>(INDEX_TYPES, c[2]));
  }

  Step passCommand(const Command& c) {
    if (c.name() == "beginRenderPass") {
      pass = &named(passes, c[1]);
      subpass = 0;
      return call(beginPass, pass);
    }
    if (!pass) return nullptr;
    if (c.name() == "nextSubpass") {
      subpass++;
      return call(vkCmdNextSubpass, VK_SUBPASS_CONTENTS_INLINE);
    }
    if (c.name() == "clearAttachments") return clearAttachments(c[1], c[2]);
    return c.name() == "endRenderPass" ? vkCmdEndRenderPass : nullptr;
  }

  static void beginPass(VkCommandBuffer commands, const Pass* pass) {
    VkRenderPassBeginInfo info{.sType = TYPE(RENDER_PASS_BEGIN_INFO),
                               .renderPass = pass->handle,
                               .framebuffer = pass->framebuffer,
                               .renderArea = pass->area,
                               .clearValueCount = countOf(pass->clearValues),
                               .pClearValues = pass->clearValues.data()};
    vkCmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
    setViewport(commands, {0, 0, float(pass->extent.width), float(pass->extent.height), 0, 1});
    setScissor(commands, {{0, 0}, pass->extent});
  }

  Step clearAttachments(const json& attachments, const json& rectangles) const {
    vector<VkClearAttachment> clears;
    for (auto& given : attachments) {
      if (given.contains("colorAttachment")) {
        uint32_t slot = given["colorAttachment"];
        const View& view = pass->views.at(pass->subpasses[subpass].at("color").at(slot));
        clears.push_back({VK_IMAGE_ASPECT_COLOR_BIT, slot, clearValueOf(given.at("value"), view.format)});
      } else {
        clears.push_back({clearedAspects(given), 0, clearValueOf(given, {})});
      }
    }
    vector<VkClearRect> areas;
    for (auto& rectangle : rectangles) areas.push_back({rectangleOf(rectangle), 0, 1});
    if (rectangles.is_null()) areas.push_back({pass->area, 0, 1});
    return [clears, areas](auto commands) {
      vkCmdClearAttachments(commands, countOf(clears), clears.data(), countOf(areas), areas.data());
    };
  }
};
