// Plays a uniform workload of `lapilli bench pools` on a Vulkan driver, timing what cli/bench/pools/frame-loop.ts
// times. Arguments: RECYCLING BUFFERS COMMANDS. For each number that it reads, it plays that many frames and prints
// the milliseconds spent recycling and recording, as JSON.
#include <iostream>
#include <map>

#include "gpu.hpp"

constexpr int framesInFlight = 3;
// More than the buffers in flight.
constexpr uint32_t stampSlots = 4096;

enum class Recycling { resetPool, resetBuffer, free };

struct Frame {
  VkCommandPool pool;
  VkFence fence;
  std::vector<VkCommandBuffer> buffers;
  uint32_t firstStamp = 0;
};

class FrameLoop {
 public:
  FrameLoop(const Gpu& gpu, Recycling recycling, int buffers, int commands)
      : gpu(gpu),
        recycling(recycling),
        commands(commands),
        target(gpu.createBuffer(std::string(4, 0))),
        stamps(gpu.createBuffer(std::string(4 * stampSlots, 0))) {
    VkPushConstantRange range{VK_SHADER_STAGE_ALL, 0, sizeof matrix};
    VkPipelineLayoutCreateInfo info{
        .sType = TYPE(PIPELINE_LAYOUT_CREATE_INFO), .pushConstantRangeCount = 1, .pPushConstantRanges = &range};
    CHECK(vkCreatePipelineLayout(gpu.device, &info, nullptr, &layout));
    VkCommandPool onlyPool =
        gpu.createCommandPool(recycling == Recycling::resetBuffer ? VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT : 0);
    for (Frame& frame : frames) {
      frame.pool = recycling == Recycling::resetPool ? gpu.createCommandPool() : onlyPool;
      frame.fence = gpu.createFence();
      for (int i = 0; i < buffers; i++) frame.buffers.push_back(gpu.allocateCommandBuffer(frame.pool));
    }
  }

  void playTurn(int count) {
    recycleMs = recordMs = 0;
    while (count-- > 0) play(frames[played++ % framesInFlight]);
    CHECK(vkQueueWaitIdle(gpu.queue));
    std::cout << R"({"recycleMs":)" << recycleMs << R"(,"totalMs":)" << recycleMs + recordMs << '}' << std::endl;
  }

 private:
  const Gpu& gpu;
  Recycling recycling;
  int commands;
  Buffer target, stamps;
  VkPipelineLayout layout;
  Frame frames[framesInFlight];
  float matrix[16] = {};
  uint32_t played = 0, nextStamp = 1;
  double recycleMs = 0, recordMs = 0;

  void play(Frame& frame) {
    if (frame.firstStamp != 0) finish(frame);
    frame.firstStamp = nextStamp;
    double start = nowMs();
    recycle(frame);
    double recycled = nowMs();
    for (VkCommandBuffer buffer : frame.buffers) record(buffer);
    recordMs += nowMs() - recycled;
    recycleMs += recycled - start;
    VkSubmitInfo submit{.sType = TYPE(SUBMIT_INFO),
                        .commandBufferCount = countOf(frame.buffers),
                        .pCommandBuffers = frame.buffers.data()};
    CHECK(vkQueueSubmit(gpu.queue, 1, &submit, frame.fence));
  }

  void finish(const Frame& frame) const {
    CHECK(vkWaitForFences(gpu.device, 1, &frame.fence, VK_TRUE, UINT64_MAX));
    CHECK(vkResetFences(gpu.device, 1, &frame.fence));
    auto written = reinterpret_cast<const uint32_t*>(stamps.data);
    for (uint32_t stamp = frame.firstStamp; stamp < frame.firstStamp + frame.buffers.size(); stamp++)
      if (written[stamp % stampSlots] != stamp)
        throw std::runtime_error("A command buffer did not execute what was recorded.");
  }

  void recycle(Frame& frame) const {
    switch (recycling) {
      case Recycling::resetPool:
        CHECK(vkResetCommandPool(gpu.device, frame.pool, 0));
        break;
      case Recycling::resetBuffer:
        for (VkCommandBuffer buffer : frame.buffers) CHECK(vkResetCommandBuffer(buffer, 0));
        break;
      case Recycling::free:
        vkFreeCommandBuffers(gpu.device, frame.pool, countOf(frame.buffers), frame.buffers.data());
        for (VkCommandBuffer& buffer : frame.buffers) buffer = gpu.allocateCommandBuffer(frame.pool);
        break;
    }
  }

  void record(VkCommandBuffer buffer) {
    VkCommandBufferBeginInfo begin{.sType = TYPE(COMMAND_BUFFER_BEGIN_INFO),
                                   .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    CHECK(vkBeginCommandBuffer(buffer, &begin));
    for (int index = 0; index < commands - 1; index++) {
      uint32_t width = 64 + (index & 63);
      int turn = index & 3;
      if (turn == 0) {
        vkCmdPushConstants(buffer, layout, VK_SHADER_STAGE_ALL, 0, sizeof matrix, matrix);
      } else if (turn == 1) {
        VkViewport viewport{0, 0, float(width), 64, 0, 1};
        vkCmdSetViewport(buffer, 0, 1, &viewport);
      } else if (turn == 2) {
        VkRect2D scissor{{0, 0}, {width, 64}};
        vkCmdSetScissor(buffer, 0, 1, &scissor);
      } else {
        vkCmdFillBuffer(buffer, target.handle, 0, 4, index);
      }
    }
    vkCmdFillBuffer(buffer, stamps.handle, 4 * (nextStamp % stampSlots), 4, nextStamp);
    nextStamp++;
    CHECK(vkEndCommandBuffer(buffer));
  }
};

int main(int, char** arguments) try {
  Gpu gpu;
  const std::map<std::string, Recycling> patterns{
      {"reset-pool", Recycling::resetPool}, {"reset-buffer", Recycling::resetBuffer}, {"free", Recycling::free}};
  FrameLoop loop(gpu, patterns.at(arguments[1]), atoi(arguments[2]), atoi(arguments[3]));
  for (int count; std::cin >> count;) loop.playTurn(count);
  // A driver's threads are still alive, and would race with the destructors of statics.
  _Exit(0);
} catch (const std::exception& error) {
  std::cerr << error.what() << std::endl;
  _Exit(1);
}
