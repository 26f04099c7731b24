// `npm run bench:browser`: lapilli beside WebGL 2 on SwiftShader, which is what Chromium offers with no GPU.
import { Argument, Command } from 'commander';
import { describeEnvironment, readEnvironment } from '../../cli/environment.ts';
import { reportError } from '../../cli/errors.ts';
import { decimal, integer } from '../../cli/flags.ts';
import { formatNumber, formatTable } from '../../cli/table.ts';
import { launchChromium } from '../../scripts/chromium.ts';
import { bundleSite, ISOLATION_HEADERS, serve } from '../../scripts/serve.ts';
import { compareBytes, formatDifference } from '../peers/compare.ts';
import type { Measure } from './measure.ts';

const SCENES = ['mesh', 'draws', 'raymarch'];
const SWIFTSHADER = ['--use-gl=angle', '--use-angle=swiftshader', '--enable-unsafe-swiftshader'];

declare const measure: Measure;

async function run(scenes: string[], { rounds, seconds }: { rounds: number; seconds: number }): Promise<void> {
  const site = await bundleSite({
    index: 'bench/browser/index.html',
    page: 'bench/browser/page.ts',
    measure: 'bench/browser/measure.ts',
  });
  const browser = await launchChromium(SWIFTSHADER);
  const server = await serve(site, ISOLATION_HEADERS);
  try {
    const rows = [['scene', 'pixels that differ', 'WebGL 2 ms', 'lapilli ms', 'ratio']];
    let contenders = '';
    for (const scene of scenes) {
      console.error(`Running ${scene}...`);
      const page = await browser.newPage();
      await page.goto(server.url);
      const { webgl, lapilli, comparison } = await page.evaluate((all) => measure(...all), [
        scene,
        rounds,
        seconds,
      ] as const);
      await page.close();
      const difference = compareBytes(
        Buffer.from(lapilli.pixels, 'base64'),
        Buffer.from(webgl.pixels, 'base64'),
        comparison,
      );
      if (!difference.agrees) reportError(difference.example, scene);
      const times = [webgl.frameMs, lapilli.frameMs].map(formatNumber);
      rows.push([scene, formatDifference(difference), ...times, (webgl.frameMs / lapilli.frameMs).toFixed(2)]);
      contenders = `${lapilli.name}, beside ${webgl.name}`;
    }
    console.log(`${describeEnvironment(readEnvironment())}\nChromium ${browser.version()}: ${contenders}`);
    console.log(formatTable(rows, 2));
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}

await new Command('npm run bench:browser --')
  .description('Times the same scenes on lapilli and on WebGL 2 with SwiftShader, in one Chromium.')
  .addArgument(new Argument('[scenes...]').choices(SCENES).default(SCENES))
  .option('--rounds <n>', 'alternate the two this often, and keep the best median of each', integer(1, 100), 3)
  .option('--seconds <s>', 'time for each run', decimal(0.001, 60), 0.7)
  .action(run)
  .parseAsync()
  .catch(reportError);
