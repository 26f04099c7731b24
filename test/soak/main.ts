// Usage: npm run soak -- [--submissions N] [--devices N]
import { parseArgs } from 'node:util';
import { soakDevices, soakSubmissions } from './soak.ts';

const { values } = parseArgs({
  options: { submissions: { type: 'string', default: '1000000' }, devices: { type: 'string', default: '1000' } },
});
const [submissions, devices] = [Number(values.submissions), Number(values.devices)];
if (![submissions, devices].every((count) => Number.isInteger(count) && count >= 1)) {
  console.error('--submissions and --devices take whole numbers from 1.');
  process.exit(2);
}

const problems = [...(await soakSubmissions(submissions)), ...(await soakDevices(devices))];
console.log(problems.join('\n') || 'Nothing grew.');
process.exitCode = problems.length === 0 ? 0 : 1;
