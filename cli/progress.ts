import { oneLine } from './errors.ts';

const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[2K';
const LOG_STEPS = 10;

/** Progress on stderr: one moving line on a terminal, and a line for each tenth in a log. */
export class Progress {
  private loggedStep = -1;

  /** `fraction` is from 0 to 1. */
  update(fraction: number, text: string): void {
    const done = Math.min(1, Math.max(0, fraction));
    const status = `${String(Math.floor(done * 100)).padStart(3)}% ${oneLine(text)}`;
    if (process.stderr.isTTY) {
      const bar = '█'.repeat(done * BAR_WIDTH).padEnd(BAR_WIDTH, '░');
      process.stderr.write(CLEAR_LINE + `${bar} ${status}`.slice(0, (process.stderr.columns || 80) - 1));
    } else if (Math.floor(done * LOG_STEPS) > this.loggedStep) {
      this.loggedStep = Math.floor(done * LOG_STEPS);
      console.error(status);
    }
  }

  /** Takes the moving line away, before other output or at the end. */
  clear(): void {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  }
}
