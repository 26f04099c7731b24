import type { CommandPool, CommandPoolOptions } from '../api/commands.ts';
import { badArgument, cannot, checkOptions, show } from '../device/checks.ts';
import type { DeviceContext } from '../device/context.ts';
import { CommandPoolRecord } from '../layout/command-buffer.ts';
import { ObjectKind } from '../layout/objects.ts';
import { QUEUE_FAMILY_COUNT } from '../layout/queue.ts';
import { requireStrategy } from '../memory/arena.ts';
import { CommandPoolObject } from './pool.ts';
import { setField } from './record.ts';

export function createCommandPool(context: DeviceContext, options: CommandPoolOptions = {}): CommandPool {
  const { label, queueFamily = 0, strategy, allocationCallbacks } = checkOptions(options, 'create a command pool');
  const action = label ? `create command pool ${show(label)}` : 'create a command pool';
  if (!Number.isInteger(queueFamily) || queueFamily < 0 || queueFamily >= QUEUE_FAMILY_COUNT) {
    const problem = `there is no queue family ${show(queueFamily)}. Use 0 to ${QUEUE_FAMILY_COUNT - 1}.`;
    throw cannot(action, problem, 'VUID-vkCreateCommandPool-queueFamilyIndex-01937');
  }
  if (options.protected && !context.features.protectedMemory) {
    const problem = 'it is protected, but the protectedMemory feature is off.';
    throw cannot(action, problem, 'VUID-VkCommandPoolCreateInfo-flags-02860');
  }
  if (strategy !== undefined) requireStrategy(strategy);
  const hasCallbacks = allocationCallbacks !== undefined;
  if (
    hasCallbacks &&
    !(typeof allocationCallbacks?.allocate === 'function' && typeof allocationCallbacks.free === 'function')
  ) {
    throw badArgument(action, 'allocationCallbacks', 'an object with allocate() and free()', allocationCallbacks);
  }
  return context.objects.create(ObjectKind['command-pool'], { size: CommandPoolRecord.SIZE, label }, (entry) => {
    setField(context, entry.address, CommandPoolRecord.queueFamily, queueFamily);
    setField(context, entry.address, CommandPoolRecord.isProtected, options.protected ? 1 : 0);
    setField(context, entry.address, CommandPoolRecord.resetsBuffers, options.resetCommandBuffer ? 1 : 0);
    setField(context, entry.address, CommandPoolRecord.hasCallbacks, hasCallbacks ? 1 : 0);
    return new CommandPoolObject(entry, options);
  });
}
