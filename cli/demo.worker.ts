export { record } from '../examples/demo/scene/record.ts';
