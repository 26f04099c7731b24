import draco from 'draco3dgltf';

export const createDracoDecoder = (): Promise<object> => draco.createDecoderModule({ printErr() {} });
