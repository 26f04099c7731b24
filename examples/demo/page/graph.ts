import uPlot from 'uplot';

const FRAMES_SHOWN = 120;
const HEIGHT = 120;
const COLORS = ['#ff9a4d', '#4fd8c4'];

/** Draws the latest frames of some series into a figure, with their current values in its caption. */
export function createGraph(figure: HTMLElement, unit: string, names: readonly string[]): (values: number[]) => void {
  const caption = figure.querySelector('figcaption')!;
  const readouts = names.map((name, index) => {
    const readout = caption.appendChild(document.createElement('span'));
    readout.style.color = COLORS[index]!;
    readout.dataset.series = name;
    return readout;
  });
  const frames = Array.from({ length: FRAMES_SHOWN }, (_, index) => index);
  const history = names.map(() => frames.map((): number | null => null));
  const plot = new uPlot(
    {
      width: caption.clientWidth,
      height: HEIGHT,
      padding: [12, 0, 8, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false }, y: { range: (_plot, _least, most) => [0, (most || 1) * 1.15] } },
      axes: [{ show: false }, { stroke: '#9a9bb8', grid: { stroke: '#2a2e47', width: 1 }, ticks: { show: false } }],
      series: [{}, ...COLORS.map((stroke) => ({ stroke, fill: `${stroke}22`, width: 1.5, points: { show: false } }))],
    },
    [frames, ...history],
    figure,
  );
  new ResizeObserver(() => plot.setSize({ width: caption.clientWidth, height: HEIGHT })).observe(caption);

  return (values) => {
    for (const [index, value] of values.entries()) {
      history[index]!.shift();
      history[index]!.push(value);
      readouts[index]!.textContent = `${names[index]} ${value.toFixed(1)} ${unit}`;
    }
    plot.setData([frames, ...history]);
  };
}
