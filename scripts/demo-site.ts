import { bundleSite, type Site } from './serve.ts';

export const bundleDemo = (): Promise<Site> =>
  bundleSite({
    index: 'examples/demo/page/index.html',
    style: 'examples/demo/page/style.css',
    main: 'examples/demo/page/main.ts',
    record: 'examples/demo/scene/record.ts',
  });
