// Usage: poppygl-render MODEL OUTPUT WIDTH HEIGHT SUPERSAMPLING
import { writeFile } from 'node:fs/promises';
import { encodePNG, renderSceneFromGLTF } from 'poppygl';
import { loadWithPoppygl } from '../gltf/poppygl.ts';

const [model, output, ...numbers] = process.argv.slice(2);
const [width, height, supersampling] = numbers.map(Number);
const { bitmap } = renderSceneFromGLTF(await loadWithPoppygl(model!), { width, height, supersampling });
await writeFile(output!, await encodePNG(bitmap));
