// A structured clone keeps neither an error's class nor its own fields, such as `vuid`, so errors travel packed.
import { DeviceError, ShaderError, ValidationError } from 'lapilli';

export interface PackedError {
  readonly name: string;
  readonly message: string;
  readonly stack: string | undefined;
  readonly fields: Record<string, unknown>;
  readonly cause: PackedError | undefined;
}

const CAUSES_KEPT = 4;

const BLANK_ERRORS: Record<string, () => Error> = {
  ValidationError: () => new ValidationError(''),
  DeviceError: () => new DeviceError('device-lost', ''),
  ShaderError: () => new ShaderError(''),
  TypeError: () => new TypeError(),
  RangeError: () => new RangeError(),
  ReferenceError: () => new ReferenceError(),
  SyntaxError: () => new SyntaxError(),
};

const isPlain = (value: unknown) => ['string', 'number', 'boolean', 'bigint'].includes(typeof value);

export function packError(thrown: unknown, depth = 0): PackedError {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  return {
    name: error.name,
    message: error.message,
    stack: error.stack,
    fields: Object.fromEntries(Object.entries(error).filter(([, value]) => isPlain(value))),
    cause: error.cause === undefined || depth === CAUSES_KEPT ? undefined : packError(error.cause, depth + 1),
  };
}

export function unpackError({ name, message, stack, fields, cause }: PackedError): Error {
  const error = Object.hasOwn(BLANK_ERRORS, name) ? BLANK_ERRORS[name]!() : new Error();
  if (error.name !== name) error.name = name;
  if (cause) error.cause = unpackError(cause);
  return Object.assign(error, fields, { message, stack });
}

/** For a batch that got no reply: it could not be sent, or its thread died. */
export function explainFailure(cause: unknown): Error {
  const { name, message } = packError(cause);
  if (name !== 'DataCloneError') return new Error(`A recording thread died: ${message}`, { cause });
  return new ValidationError(
    `Cannot send a value to a recording thread: ${message} Pass plain data, and name device objects by their handles.`,
  );
}
