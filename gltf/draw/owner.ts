import type { Device, DeviceObject } from 'lapilli';

/** Device objects that are destroyed together, last made first. */
export class Owner implements Disposable {
  readonly #objects: DeviceObject[] = [];

  constructor(private readonly device: Device) {}

  own<T extends DeviceObject>(object: T): T {
    this.#objects.push(object);
    return object;
  }

  [Symbol.dispose](): void {
    // A lost device has taken them with it.
    for (const object of this.#objects.splice(0).reverse()) if (!this.device.lost) object.destroy();
  }
}
