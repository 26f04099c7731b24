import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'vitest';
import { expectDemoToRun, expectReadmeProgramToRun, install, shell, temporaryFolder } from './project.ts';

const [repository, project] = [temporaryFolder(), temporaryFolder()];

// npm clones the source, installs the tools and builds from nothing, so this is also the test of a fresh clone.
test.skipIf(!existsSync('.git'))(
  'installed from a git URL, the package builds itself and runs',
  { timeout: 900_000 },
  async () => {
    const files = await shell('git ls-files -z --cached --others --exclude-standard', '.');
    for (const file of files.split('\0').filter(existsSync)) cpSync(file, join(repository, file));
    const identity = '-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false';
    await shell(`git init -q && git add . && git ${identity} commit -q --no-verify -m snapshot`, repository);

    await install(project, `git+${pathToFileURL(repository)}`);
    await expectReadmeProgramToRun(project);
    await expectDemoToRun(project);
  },
);
