// Rolls each public module's declarations into one file, so that the package ships its API and no internals.
// The same pass leaves the API reports and the models behind the reference in build/api/.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';
import { API_FOLDER, LIBRARIES } from './entry-points.ts';

const DECLARATIONS = 'build/declarations';

/** Users' projects need not list this library of TypeScript's for `using` to type-check. */
const PREAMBLE = '/// <reference lib="esnext.disposable" />\n';

const SILENT = { logLevel: ExtractorLogLevel.None };

function configure(name: string, source: string): ExtractorConfig {
  const compilerOptions = {
    strict: true,
    module: 'preserve',
    target: 'esnext',
    lib: ['esnext'],
    types: [],
    skipLibCheck: true,
  };
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: resolve(DECLARATIONS, source.replace(/\.ts$/, '.d.ts')),
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [resolve('package.json')] } },
      dtsRollup: { enabled: true, untrimmedFilePath: resolve(`dist/types/${name}.d.ts`) },
      docModel: { enabled: true, apiJsonFilePath: resolve(API_FOLDER, `${name}.json`), includeForgottenExports: true },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: resolve(API_FOLDER),
        reportTempFolder: resolve(API_FOLDER),
        includeForgottenExports: true,
      },
      tsdocMetadata: { enabled: false },
      messages: {
        compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } },
        tsdocMessageReporting: { default: SILENT },
        extractorMessageReporting: { default: SILENT },
      },
    },
  });
}

function extract(libraries: [name: string, source: string][]): void {
  const configs = libraries.map(([name, source]) => configure(name, source));
  const additionalEntryPoints = configs.map((config) => config.mainEntryPointFilePath);
  const compilerState = CompilerState.create(configs[0]!, { additionalEntryPoints });
  for (const config of configs) {
    const { succeeded } = Extractor.invoke(config, {
      localBuild: true,
      compilerState,
      messageCallback(message) {
        message.handled = message.logLevel !== ExtractorLogLevel.Error;
      },
    });
    if (!succeeded) throw new Error(`Cannot make ${config.untrimmedFilePath}.`);
    writeFileSync(config.untrimmedFilePath, PREAMBLE + readFileSync(config.untrimmedFilePath, 'utf8'));
  }
}

export function buildTypes(): void {
  for (const folder of [DECLARATIONS, API_FOLDER]) rmSync(folder, { recursive: true, force: true });
  mkdirSync(API_FOLDER, { recursive: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.declarations.json'], {
    stdio: 'inherit',
  });
  const { index, ...others } = LIBRARIES;
  extract([['index', index]]);

  // The other modules must import the core's types, not copy them, so it becomes an installed package,
  // and each file that it exports whole becomes a pointer to it.
  const installed = `${DECLARATIONS}/node_modules/lapilli`;
  mkdirSync(installed, { recursive: true });
  writeFileSync(`${installed}/package.json`, JSON.stringify({ name: 'lapilli', version: '0.0.0' }));
  writeFileSync(`${DECLARATIONS}/package.json`, JSON.stringify({ private: true }));
  copyFileSync('dist/types/index.d.ts', `${installed}/index.d.ts`);
  for (const [, part] of readFileSync(index, 'utf8').matchAll(/\* from '\.(.*)\.ts'/g)) {
    writeFileSync(`${DECLARATIONS}/engine${part}.d.ts`, "export * from 'lapilli';\n");
  }
  extract(Object.entries(others));
}
