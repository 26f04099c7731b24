import wasm from 'draco3dgltf/draco_decoder_gltf.wasm';
import createDecoder from 'draco3dgltf/draco_decoder_gltf_nodejs.js';
import { fromBase64 } from './base64.ts';

export const createDracoDecoder = (): Promise<object> => createDecoder({ wasmBinary: fromBase64(wasm), printErr() {} });
