// Finds the native Vulkan drivers, and builds and runs C++ programs on them.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Driver {
  readonly name: 'lavapipe' | 'swiftshader';
  /** The path of its ICD manifest. */
  readonly manifest: string;
}

const KNOWN_DRIVERS = [
  { name: 'lavapipe', file: /^lvp_icd.*\.json$/, variable: 'LAVAPIPE_ICD', debianPackage: 'mesa-vulkan-drivers' },
  { name: 'swiftshader', file: /^vk_swiftshader_icd\.json$/, variable: 'SWIFTSHADER_ICD', debianPackage: 'chromium' },
] as const;
const MANIFEST_FOLDERS = [
  '/usr/share/vulkan/icd.d',
  '/usr/local/share/vulkan/icd.d',
  '/opt/homebrew/share/vulkan/icd.d',
  '/usr/lib/chromium',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
];
const BUILD_PACKAGES = 'g++ libvulkan-dev nlohmann-json3-dev';
const RUN_TIMEOUT_MS = 120_000;

const NATIVE_FOLDER = fileURLToPath(new URL('native', import.meta.url));
/** Built programs and scene folders. Git ignores it. */
export const WORK_FOLDER = fileURLToPath(new URL('../../out/peers', import.meta.url));

/** Both drivers. Throws, saying what to install, unless both are there. */
export function findDrivers(folders = MANIFEST_FOLDERS, environment = process.env): Driver[] {
  const files = folders.filter(existsSync).flatMap((folder) => readdirSync(folder).map((file) => join(folder, file)));
  // Where a system has drivers for two word sizes, the 32-bit one is no use.
  const usable = files.filter((path) => !/\.i[36]86\./.test(basename(path)));
  const found = KNOWN_DRIVERS.map((driver) => ({
    ...driver,
    manifest: environment[driver.variable] ?? usable.find((path) => driver.file.test(basename(path))) ?? '',
  }));
  const missing = found.filter(({ manifest }) => !existsSync(manifest));
  if (missing.length === 0) return found.map(({ name, manifest }) => ({ name, manifest }));
  const list = (key: 'name' | 'variable' | 'debianPackage', separator: string) =>
    missing.map((d) => d[key]).join(separator);
  throw new Error(
    `Cannot find ${list('name', ' or ')}. On Debian: apt-get install ${list('debianPackage', ' ')} ${BUILD_PACKAGES}. ` +
      `Elsewhere, set ${list('variable', ' and ')} to the path of the driver's JSON manifest.`,
  );
}

/** Gives the program's path. It may include the headers in native/, and is rebuilt when its folder or theirs changes. */
export function buildNative(mainFile: string): string {
  const hash = createHash('sha256').update(basename(mainFile));
  for (const folder of [NATIVE_FOLDER, dirname(mainFile)]) {
    for (const file of readdirSync(folder).filter((name) => /\.[ch]pp$/.test(name)))
      hash.update(readFileSync(join(folder, file)));
  }
  const program = join(WORK_FOLDER, `native-${hash.digest('hex').slice(0, 12)}`);
  if (existsSync(program)) return program;
  mkdirSync(WORK_FOLDER, { recursive: true });
  console.error(`Building ${basename(mainFile)} for the native drivers...`);
  const unfinished = `${program}.${process.pid}`;
  try {
    const flags = ['-std=c++20', '-O1', '-I', NATIVE_FOLDER, mainFile, '-lvulkan', '-o', unfinished];
    execFileSync(process.env.CXX ?? 'c++', flags, { stdio: ['ignore', 'inherit', 'inherit'] });
  } catch (cause) {
    const needs = 'It needs a C++20 compiler, the Vulkan headers and loader, and nlohmann/json';
    throw new Error(`Cannot build ${basename(mainFile)}. ${needs}. On Debian: apt-get install ${BUILD_PACKAGES}.`, {
      cause,
    });
  }
  renameSync(unfinished, program);
  return program;
}

/** Makes the loader offer this driver alone. */
export const environmentFor = (driver: Driver | undefined): NodeJS.ProcessEnv => ({
  ...process.env,
  VK_ICD_FILENAMES: driver?.manifest,
  VK_DRIVER_FILES: driver?.manifest,
  // With its disk cache, lavapipe would compile shaders only the first time that it ever ran a scene.
  MESA_SHADER_CACHE_DISABLE: 'true',
});

/** Runs a program to its end, and parses the last line that it printed as JSON. */
export function runForJson<T>(
  program: string,
  args: readonly string[],
  options: { cwd?: string; driver?: Driver } = {},
): T {
  try {
    const printed = execFileSync(program, args, {
      cwd: options.cwd,
      env: environmentFor(options.driver),
      encoding: 'utf8',
      stdio: 'pipe',
      timeout: RUN_TIMEOUT_MS,
    });
    return JSON.parse(printed.trim().split('\n').at(-1)!);
  } catch (cause) {
    const { stderr, signal, message } = cause as Error & { stderr?: string; signal?: string };
    throw new Error(`${options.driver?.name ?? basename(program)}: ${stderr?.trim() || signal || message}`, { cause });
  }
}
