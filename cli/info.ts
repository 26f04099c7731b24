// `lapilli info`: what a device on this machine can do.
import type { Command } from 'commander';
import { createDevice } from 'lapilli';
import { describeEnvironment, readEnvironment } from './environment.ts';
import { formatBytes, formatTable } from './table.ts';

async function readInfo() {
  const device = await createDevice();
  const { threading, queueFamilies, limits, features } = device;
  const heapBytes = device.memoryStats().totalBytes;
  await device.destroy();
  const environment = readEnvironment();
  return { format: 'lapilli-info', version: 1, environment, threading, heapBytes, queueFamilies, limits, features };
}

function formatInfo(info: Awaited<ReturnType<typeof readInfo>>): string {
  const families = info.queueFamilies.map((family, index) => {
    const abilities = (['graphics', 'compute', 'transfer'] as const).filter((ability) => family[ability]);
    return [`queue family ${index}`, `${family.queueCount} queues: ${abilities.join(', ')}`];
  });
  const sections: Record<string, string[][]> = {
    Device: [['executor threads', String(info.threading.threads)], ['heap', formatBytes(info.heapBytes)], ...families],
    Limits: Object.entries(info.limits).map(([name, value]) => [name, String(value)]),
    Features: Object.entries(info.features).map(([name, isOn]) => [name, isOn ? 'yes' : 'no']),
  };
  const tables = Object.entries(sections).map(
    ([title, rows]) => `${title}\n${formatTable(rows, 2).replace(/^/gm, '  ')}`,
  );
  return [describeEnvironment(info.environment), ...tables].join('\n\n');
}

export function register(command: Command): void {
  command
    .description('Start a device, and print its threads, queues, limits and features.')
    .option('--json', 'print JSON')
    .action(async (flags: { json?: boolean }) => {
      const info = await readInfo();
      console.log(flags.json ? JSON.stringify(info, null, 2) : formatInfo(info));
    });
}
