/** A plain number that names an object in every thread. A stale one is refused. */
export type Handle<T> = number & { readonly __object?: T };

/** What every object of a device has. */
export interface DeviceObject extends Disposable {
  /** Send this to another thread, and give it to `device.get` there. */
  readonly handle: Handle<this>;
  /** What errors and traces call the object. Empty if it was given none. */
  readonly label: string;
  /** Refused while pending work uses the object. Command buffers that recorded it become invalid. */
  destroy(): void;
}

/** The option that names an object. */
export interface Labelled {
  /** What errors and traces call the object. */
  label?: string;
}
