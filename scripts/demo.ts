// Usage: demo.ts [--port N]
import { parseArgs } from 'node:util';
import { bundleDemo } from './demo-site.ts';
import { ISOLATION_HEADERS, serve } from './serve.ts';

const DEFAULT_PORT = 8080;

const { values } = parseArgs({ options: { port: { type: 'string' } } });
const site = await bundleDemo();
const server = await serve(site, ISOLATION_HEADERS, Number(values.port ?? DEFAULT_PORT)).catch((error) => {
  if (values.port === undefined && error.code === 'EADDRINUSE') return serve(site, ISOLATION_HEADERS);
  console.error(`Cannot serve the demo: ${error.message}`);
  process.exit(1);
});
console.log(`The demo is at ${server.url} (Ctrl+C stops it).`);
