// Usage: api.ts [--check]
// After a full build, refreshes the API reference and the API reports. With --check, fails if any is out of date.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { writeReference } from './api-reference.ts';
import { API_FOLDER, LIBRARIES } from './entry-points.ts';

const { values } = parseArgs({ options: { check: { type: 'boolean' } } });
const read = (file: string) => readFileSync(file, 'utf8').replaceAll('\r\n', '\n');

const names = Object.keys(LIBRARIES);
const models = names.map((name) => [name === 'index' ? 'lapilli' : `lapilli/${name}`, `${API_FOLDER}/${name}.json`]);
const wanted = new Map([
  ['docs/api.md', writeReference(Object.fromEntries(models))],
  ...names.map((name) => [`docs/api-report/${name}.api.md`, read(`${API_FOLDER}/${name}.api.md`)] as const),
]);

for (const [file, text] of wanted) {
  if (existsSync(file) && read(file) === text) continue;
  if (values.check) {
    console.error(
      `The public API no longer matches ${file}. If that is meant, run "npm run api" and commit the result.`,
    );
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
    console.log(`Wrote ${file}`);
  }
}
