// Bundles pages and serves them from memory on loopback, for the demo, the browser tests and the browser benchmark.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, relative, sep } from 'node:path';
import { build } from 'esbuild';

/** Contents by URL path. */
export type Site = Map<string, Uint8Array | string>;

/** Without these two, a page has no shared memory across threads. */
export const ISOLATION_HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.wasm': 'application/wasm',
};

/** Keys are output names without an extension. `lapilli` is the built package, as a user's bundler would find it. */
export async function bundleSite(entryPoints: Record<string, string>): Promise<Site> {
  const { outputFiles } = await build({
    entryPoints,
    bundle: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
    tsconfigRaw: {},
    loader: { '.html': 'copy' },
    outdir: 'site',
    write: false,
    logLevel: 'error',
  });
  return new Map(
    outputFiles.map(({ path, contents }) => [`/${relative('site', path).split(sep).join('/')}`, contents]),
  );
}

export interface SiteServer {
  readonly url: string;
  close(): Promise<void>;
}

/** Port 0 takes any free one. */
export async function serve(site: Site, headers: Record<string, string>, port = 0): Promise<SiteServer> {
  const server = createServer((request, response) => {
    const path = request.url!.replace(/\?.*/, '').replace(/\/$/, '/index.html');
    const body = site.get(path);
    const type = TYPES[extname(path)] ?? 'application/octet-stream';
    response.writeHead(body === undefined ? 404 : 200, { ...headers, 'Content-Type': type }).end(body);
  });
  await new Promise<void>((resolve, reject) => server.once('error', reject).listen(port, '127.0.0.1', resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}
