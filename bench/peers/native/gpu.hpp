// A Vulkan device with one queue, on whichever driver the loader offers first, and the few calls that every native
// program here needs. The programs are short-lived, so nothing is ever destroyed.
#pragma once
#include <vulkan/vulkan.h>

#include <algorithm>
#include <chrono>
#include <cstring>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#define TYPE(name) VK_STRUCTURE_TYPE_##name
#define CHECK(call) checkResult(call, #call)

inline void checkResult(VkResult result, const char* call) {
  if (result < VK_SUCCESS) throw std::runtime_error(std::string(call) + " gave VkResult " + std::to_string(result));
}

inline double nowMs() {
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

inline double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values.empty() ? 0 : values[values.size() / 2];
}

template <class T> uint32_t countOf(const T& list) { return uint32_t(list.size()); }

struct Buffer {
  VkBuffer handle;
  char* data;
  size_t size;
};

class Gpu {
 public:
  VkPhysicalDevice physical;
  VkDevice device;
  VkQueue queue;

  Gpu() {
    VkApplicationInfo application{.sType = TYPE(APPLICATION_INFO), .apiVersion = VK_API_VERSION_1_3};
    VkInstanceCreateInfo instanceInfo{.sType = TYPE(INSTANCE_CREATE_INFO), .pApplicationInfo = &application};
    VkInstance instance;
    CHECK(vkCreateInstance(&instanceInfo, nullptr, &instance));
    uint32_t wanted = 1;
    CHECK(vkEnumeratePhysicalDevices(instance, &wanted, &physical));
    createDevice();
    vkGetDeviceQueue(device, 0, 0, &queue);
    pool = createCommandPool();
    commands = allocateCommandBuffer(pool);
    fence = createFence();
  }

  VkCommandPool createCommandPool(VkCommandPoolCreateFlags flags = 0) const {
    VkCommandPoolCreateInfo info{.sType = TYPE(COMMAND_POOL_CREATE_INFO), .flags = flags};
    VkCommandPool created;
    CHECK(vkCreateCommandPool(device, &info, nullptr, &created));
    return created;
  }

  VkCommandBuffer allocateCommandBuffer(VkCommandPool from) const {
    VkCommandBufferAllocateInfo info{
        .sType = TYPE(COMMAND_BUFFER_ALLOCATE_INFO), .commandPool = from, .commandBufferCount = 1};
    VkCommandBuffer allocated;
    CHECK(vkAllocateCommandBuffers(device, &info, &allocated));
    return allocated;
  }

  VkFence createFence() const {
    VkFenceCreateInfo info{.sType = TYPE(FENCE_CREATE_INFO)};
    VkFence created;
    CHECK(vkCreateFence(device, &info, nullptr, &created));
    return created;
  }

  // Both drivers have one memory type, which is host-visible and coherent.
  VkDeviceMemory allocate(VkDeviceSize size) const {
    VkMemoryAllocateInfo info{.sType = TYPE(MEMORY_ALLOCATE_INFO), .allocationSize = size};
    VkDeviceMemory memory;
    CHECK(vkAllocateMemory(device, &info, nullptr, &memory));
    return memory;
  }

  // Mapped, and good for every use.
  Buffer createBuffer(const std::string& contents) const {
    constexpr VkBufferUsageFlags everyCoreUsage = 2 * VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT - 1;
    Buffer buffer{.size = contents.size()};
    VkBufferCreateInfo info{.sType = TYPE(BUFFER_CREATE_INFO), .size = buffer.size, .usage = everyCoreUsage};
    CHECK(vkCreateBuffer(device, &info, nullptr, &buffer.handle));
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(device, buffer.handle, &needs);
    VkDeviceMemory memory = allocate(needs.size);
    CHECK(vkBindBufferMemory(device, buffer.handle, memory, 0));
    CHECK(vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, reinterpret_cast<void**>(&buffer.data)));
    memcpy(buffer.data, contents.data(), buffer.size);
    return buffer;
  }

  // Resets the pool, records, submits and waits. Returns the milliseconds before the submit.
  double frame(const std::function<void(VkCommandBuffer)>& record) const {
    double start = nowMs();
    CHECK(vkResetCommandPool(device, pool, 0));
    VkCommandBufferBeginInfo begin{.sType = TYPE(COMMAND_BUFFER_BEGIN_INFO),
                                   .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    CHECK(vkBeginCommandBuffer(commands, &begin));
    record(commands);
    CHECK(vkEndCommandBuffer(commands));
    double recordMs = nowMs() - start;
    VkSubmitInfo submit{.sType = TYPE(SUBMIT_INFO), .commandBufferCount = 1, .pCommandBuffers = &commands};
    CHECK(vkQueueSubmit(queue, 1, &submit, fence));
    CHECK(vkWaitForFences(device, 1, &fence, VK_TRUE, UINT64_MAX));
    CHECK(vkResetFences(device, 1, &fence));
    return recordMs;
  }

 private:
  VkCommandPool pool;
  VkCommandBuffer commands;
  VkFence fence;

  // Turns on every core feature that the driver has. That includes robust buffer access, which lapilli always has.
  void createDevice() {
    VkPhysicalDeviceVulkan13Features features13{.sType = TYPE(PHYSICAL_DEVICE_VULKAN_1_3_FEATURES)};
    VkPhysicalDeviceVulkan12Features features12{.sType = TYPE(PHYSICAL_DEVICE_VULKAN_1_2_FEATURES),
                                                .pNext = &features13};
    VkPhysicalDeviceVulkan11Features features11{.sType = TYPE(PHYSICAL_DEVICE_VULKAN_1_1_FEATURES),
                                                .pNext = &features12};
    VkPhysicalDeviceFeatures2 features{.sType = TYPE(PHYSICAL_DEVICE_FEATURES_2), .pNext = &features11};
    vkGetPhysicalDeviceFeatures2(physical, &features);
    float priority = 1;
    VkDeviceQueueCreateInfo queueInfo{
        .sType = TYPE(DEVICE_QUEUE_CREATE_INFO), .queueCount = 1, .pQueuePriorities = &priority};
    VkDeviceCreateInfo info{.sType = TYPE(DEVICE_CREATE_INFO),
                            .pNext = &features,
                            .queueCreateInfoCount = 1,
                            .pQueueCreateInfos = &queueInfo};
    CHECK(vkCreateDevice(physical, &info, nullptr, &device));
  }
};

// Everything before, against everything after.
inline void fullBarrier(VkCommandBuffer commands) {
  VkMemoryBarrier all{.sType = TYPE(MEMORY_BARRIER),
                      .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                      .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
  constexpr auto stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  vkCmdPipelineBarrier(commands, stages, stages, 0, 1, &all, 0, nullptr, 0, nullptr);
}
