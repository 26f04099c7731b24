// This thread's shared devices, by id. Attaching twice must give one device, or its objects would be foreign to it.
// Only shared devices are listed: making or reading a WeakRef keeps its target alive until the event loop turns.
import type { Device } from '../api/device.ts';

const devices = new Map<string, WeakRef<Device>>();

export const findSharedDevice = (id: string): Device | undefined => devices.get(id)?.deref();

const collected = new FinalizationRegistry((id: string) => {
  if (!findSharedDevice(id)) devices.delete(id);
});

export function listSharedDevice(id: string, device: Device): void {
  if (findSharedDevice(id)) return;
  devices.set(id, new WeakRef(device));
  collected.register(device, id);
}
