// Installs the locked dependencies when any is missing, so that a fresh clone needs only Node.
import { execSync } from 'node:child_process';
import { existsSync, lstatSync, readFileSync } from 'node:fs';

const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const missing = Object.keys({ ...dependencies, ...devDependencies }).filter(
  (name) => !existsSync(`node_modules/${name}/package.json`),
);

if (missing.length > 0) {
  // `npm ci` empties node_modules first, and through a link that would be another checkout's.
  if (lstatSync('node_modules', { throwIfNoEntry: false })?.isSymbolicLink()) {
    console.error(`node_modules is a link, and its target lacks ${missing.join(', ')}. Install them there.`);
    process.exit(1);
  }
  console.error('Installing dependencies...');
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: 'inherit' });
}
