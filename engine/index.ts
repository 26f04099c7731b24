export { DeviceError, ShaderError, ValidationError } from './device/errors.ts';
