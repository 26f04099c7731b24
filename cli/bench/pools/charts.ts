// Charts are drawn here, by Observable Plot on a small DOM, so the page holds plain SVG and needs no script.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { formatBytes } from '../../table.ts';
import type { Comparison } from './report.ts';

const WIDTH = 1040;
const ROW_HEIGHT = 26;
/** Okabe and Ito's colours, which stay apart for colour-blind readers. */
const COLORS = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#8c8c8c', '#d55e00', '#56b4e9', '#b8a800'];

const unique = (values: readonly string[]): string[] => [...new Set(values)];

export const strategyColors = ({ results }: Comparison): Map<string, string> =>
  new Map(unique(results.map((r) => r.strategy)).map((name, index) => [name, COLORS[index % COLORS.length]!]));

function draw(comparison: Comparison, options: Plot.PlotOptions): string {
  const colors = strategyColors(comparison);
  return Plot.plot({
    document: parseHTML('<html></html>').document,
    width: WIDTH,
    marginTop: 40,
    marginLeft: 90,
    marginBottom: 40,
    style: { fontSize: '12px', background: 'none' },
    color: { domain: [...colors.keys()], range: [...colors.values()] },
    fx: { domain: unique(comparison.results.map((result) => result.recycling)), label: null, padding: 0.08 },
    ...options,
  }).outerHTML;
}

export function costChart(comparison: Comparison): string {
  const strategies = [...strategyColors(comparison).keys()];
  const rows = comparison.results.map(({ strategy, recycling, nsPerCommand }) => {
    return { strategy, recycling, ...nsPerCommand };
  });
  const place = { y: 'strategy', fx: 'recycling' };
  return draw(comparison, {
    ariaLabel: 'Cost by strategy',
    height: 80 + ROW_HEIGHT * strategies.length,
    x: { label: 'ns per command', labelAnchor: 'center', labelArrow: 'none', grid: true, ticks: 5, nice: true },
    y: { domain: strategies, label: null, tickSize: 0 },
    marks: [
      Plot.barX(rows, { ...place, x: 'median', fill: 'strategy' }),
      Plot.ruleY(rows, { ...place, x1: 'low', x2: 'high', strokeWidth: 1.5, marker: 'tick' }),
      Plot.ruleX([0]),
    ],
  });
}

export function memoryChart(comparison: Comparison): string {
  const { reservedBytes, usedBytes, trimFrames } = comparison.results[0]!.memory;
  // After the last frame the pools rest for a while, and are trimmed once more.
  const pause = Math.ceil(reservedBytes.length / 20);
  const lastTrim = reservedBytes.length + pause;
  const reserved = comparison.results.flatMap(({ strategy, recycling, memory }) =>
    [
      ...memory.reservedBytes.map((bytes, frame) => ({ frame, bytes })),
      { frame: reservedBytes.length, bytes: memory.restBytes },
      { frame: lastTrim, bytes: memory.trimmedBytes },
      { frame: lastTrim + pause, bytes: memory.trimmedBytes },
    ].map((point) => ({ ...point, strategy, recycling })),
  );
  // Strategies often reserve the same. Each line is thinner than the one below it, so that all still show.
  const strategies = [...strategyColors(comparison).keys()].reverse();
  const strokeWidth = (point: { strategy: string }) => 1 + 0.8 * strategies.indexOf(point.strategy);
  const trims = [...trimFrames, lastTrim];
  const peak = Math.max(...comparison.results.map((result) => result.memory.peakBytes));
  const step = 2 ** Math.ceil(Math.log2(peak / 6));
  const ticks = Array.from({ length: Math.ceil(peak / step) + 1 }, (_, index) => index * step);
  return draw(comparison, {
    ariaLabel: 'Memory over time',
    height: 280,
    marginTop: 50,
    x: { label: 'frame', labelAnchor: 'center', labelArrow: 'none', ticks: 5 },
    y: {
      label: null,
      grid: true,
      domain: [0, ticks.at(-1)!],
      ticks,
      tickFormat: (bytes) => formatBytes(bytes).replace(/\.0+ /, ' '),
    },
    marks: [
      Plot.axisFx({ anchor: 'top', label: null, dy: -14 }),
      Plot.areaY(usedBytes, { fill: 'currentColor', fillOpacity: 0.12, curve: 'step-after' }),
      Plot.ruleX(trims, { strokeDasharray: '3 3', strokeOpacity: 0.6 }),
      Plot.text(trims, { x: (frame) => frame, text: () => 'trim', frameAnchor: 'top', dy: -14, fillOpacity: 0.7 }),
      Plot.line(reserved, {
        x: 'frame',
        y: 'bytes',
        fx: 'recycling',
        stroke: 'strategy',
        strokeWidth,
        curve: 'step-after',
      }),
      Plot.ruleY([0]),
    ],
  });
}
