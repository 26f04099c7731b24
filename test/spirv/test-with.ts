// Khronos's command-line tools. Tests that need one are skipped, and say so, where it is not installed.
import { spawnSync } from 'node:child_process';
import { test } from 'vitest';

/** `test`, or `test.skip` if the tool is missing. CI sets REQUIRE_SPIRV_TOOLS. */
export function testWith(tool) {
  if (spawnSync(tool, ['--version']).status === 0) return test;
  const reason = `${tool} is not installed (Debian package ${tool.startsWith('spirv') ? 'spirv-tools' : 'glslang-tools'})`;
  if (process.env.REQUIRE_SPIRV_TOOLS) throw new Error(`REQUIRE_SPIRV_TOOLS is set, but ${reason}.`);
  process.stderr.write(`Some shader tests were SKIPPED: ${reason}.\n`);
  return test.skip;
}
