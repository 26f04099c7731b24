// Times one scene in a fresh process, so that its first frame is as cold as a driver's.
// Arguments: FOLDER SECONDS [THREADS]. Prints a `Timing` as JSON.
import { runOnLapilli } from './lapilli-runner.ts';

const [folder = '.', seconds, threads] = process.argv.slice(2);
console.log(JSON.stringify(await runOnLapilli(folder, Number(seconds), threads ? { threads: Number(threads) } : {})));
