// The `--html` page: one file, with no script and nothing to fetch.
import { costChart, memoryChart, strategyColors } from './charts.ts';
import type { Comparison, Report, Result } from './report.ts';
import { COLUMNS, cells, driftNote, heading, isFastest, LEGEND, method, TEXT_COLUMNS, verdicts } from './wording.ts';

const STYLE = `
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif; }
body { max-width: 1040px; margin: 2.5rem auto; padding: 0 1rem; }
h1 { margin-bottom: 0; }
h2 { margin: 3rem 0 0; padding-top: 1.5rem; border-top: 1px solid #8885; }
h3 { margin: 1.5rem 0 0; font-size: 1rem; }
p { margin: 0.25rem 0; }
.note { opacity: 0.7; font-size: 0.9rem; }
.key { display: inline-block; width: 0.8em; height: 0.8em; margin: 0 0.35em 0 1em; border-radius: 2px; }
.scroll { overflow-x: auto; margin-top: 1rem; }
table { width: 100%; border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25rem 0.6rem; border-bottom: 1px solid #8883; text-align: left; vertical-align: top; }
.figures :is(th, td) { white-space: nowrap; }
.figures :is(th, td):nth-child(n + ${TEXT_COLUMNS + 1}) { text-align: right; }
td > a { white-space: nowrap; }
.fastest { background: #009e7322; }`;

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
const elements = (tag: string, texts: readonly string[]): string =>
  texts.map((text) => `<${tag}>${escapeHtml(text)}</${tag}>`).join('');

function figures(comparison: Comparison): string {
  const row = (result: Result) =>
    `<tr${isFastest(comparison, result) ? ' class="fastest"' : ''}>${elements('td', cells(comparison, result))}</tr>`;
  return `<div class="scroll"><table class="figures">
<tr>${elements('th', COLUMNS)}</tr>
${comparison.results.map(row).join('\n')}
</table></div>`;
}

function section(comparison: Comparison, index: number): string {
  const keys = [...strategyColors(comparison)].map(
    ([name, color]) => `<span class="key" style="background: ${color}"></span>${escapeHtml(name)}`,
  );
  return `<h2 id="comparison-${index}">${escapeHtml(heading(comparison))}</h2>
<p class="note">${escapeHtml(comparison.description)}</p>
${elements('p', verdicts(comparison))}
<h3>Cost by strategy</h3>
<p class="note">Recording and recycling together; shorter is faster. Whiskers are 95% intervals.</p>
${costChart(comparison)}
<h3>Memory over time</h3>
<p class="note">Lines are reserved memory; the shaded area is recorded commands.${keys.join('')}</p>
${memoryChart(comparison)}
${figures(comparison)}
<p class="note">${escapeHtml(driftNote(comparison))}</p>`;
}

function summaryRow(comparison: Comparison, index: number): string {
  const link = `<a href="#comparison-${index}">${escapeHtml(heading(comparison))}</a>`;
  return `<tr><td>${link}</td>${elements('td', verdicts(comparison))}</tr>`;
}

export function renderPage(report: Report): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Command-pool strategies</title>
<style>${STYLE}</style>
<h1>Command-pool strategies</h1>
<p class="note">${escapeHtml(`${method(report)}; ${report.date.slice(0, 10)}`)}</p>
<div class="scroll"><table>${report.comparisons.map(summaryRow).join('\n')}</table></div>
${report.comparisons.map(section).join('\n')}
<h2>Reading the figures</h2>
${elements('p', LEGEND)}
</html>
`;
}
