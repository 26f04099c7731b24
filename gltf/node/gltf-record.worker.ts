export { record } from '../draw/record.ts';
