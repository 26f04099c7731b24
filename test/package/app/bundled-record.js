// With an import, the module has to go through the bundler.
export { record } from './record.js';
