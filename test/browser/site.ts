import { bundleSite } from '../../scripts/serve.ts';

export const bundleChecks = () =>
  bundleSite({
    index: 'test/browser/page/index.html',
    checks: 'test/browser/page/checks.js',
    fill: 'test/browser/page/fill.js',
    'own-recorder': 'test/browser/page/own-recorder.js',
    record: 'examples/demo/scene/record.ts',
    queue: 'lapilli/worker',
  });
