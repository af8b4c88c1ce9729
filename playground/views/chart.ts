// uPlot in the page's colours, as wide as its card.
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { rounded } from '../../src/base/phrases';
import { html } from '../dom';

/** They stand out on both the light and the dark cards. */
export const COLOURS = ['#12a099', '#e8833a', '#6b7fe8', '#d9578f', '#8fa832', '#8b93a1'];

const FONT = `11px ${getComputedStyle(document.body).fontFamily}`;
const GRID = { stroke: '#8884', width: 1 };

const charts = new Map<Element, uPlot>();

const sizes = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    const [plot, { width }] = [charts.get(target), contentRect];
    if (plot && width > 0) plot.setSize({ width, height: plot.height });
  }
});

function dropDetached(): void {
  for (const [frame, plot] of charts) {
    if (frame.isConnected) continue;
    sizes.unobserve(frame);
    plot.destroy();
    charts.delete(frame);
  }
}

export function redrawCharts(): void {
  for (const plot of charts.values()) plot.redraw(false, true);
}

function tick(value: number | null): string {
  if (value === null) return '';
  const isPlain = value === 0 || (value >= 1e-3 && value < 1e6);
  return isPlain ? rounded(value, 6) : Number(rounded(value, 3)).toExponential();
}

function axis(more: uPlot.Axis): uPlot.Axis {
  return {
    stroke: ({ root }) => getComputedStyle(root).color,
    font: FONT,
    labelFont: FONT,
    labelSize: 16,
    grid: GRID,
    ticks: { show: false },
    values: (_, splits) => splits.map(tick),
    ...more,
  };
}

export interface Chart {
  /** What it shows, for those who cannot see it. */
  description: string;
  data: uPlot.AlignedData;
  series: uPlot.Series[];
  x: uPlot.Axis;
  y?: uPlot.Axis;
  scales?: uPlot.Scales;
  /** Whether to show the legend, which gives the values under the pointer. */
  legend: boolean;
  height: number;
}

export function chart({
  description,
  data,
  series,
  x,
  y,
  scales,
  legend,
  height,
}: Chart): HTMLElement {
  dropDetached();
  const frame = html('div', { class: 'chart', role: 'img', 'aria-label': description });
  const value = (_: uPlot, number: number | null): string => tick(number && +rounded(number, 3));
  const options: uPlot.Options = {
    width: 300,
    height,
    pxAlign: false,
    padding: [8, 12, 0, 0],
    scales: { ...scales, x: { time: false, ...scales?.x } },
    axes: [axis({ size: 24, ...x }), axis({ size: 46, ...y })],
    series: [
      { label: x.label as string, value },
      ...series.map((each, k) => ({
        stroke: COLOURS[k],
        width: 2,
        points: { show: false },
        value,
        ...each,
      })),
    ],
    legend: { show: legend },
    cursor: { y: false, show: legend },
  };
  // It reads its colours from the page, so it waits until the caller has put the frame there.
  queueMicrotask(() => {
    charts.set(frame, new uPlot(options, data, frame));
    sizes.observe(frame);
  });
  return frame;
}

export const BARS: uPlot.Series = {
  paths: uPlot.paths.bars?.({ size: [0.85, Infinity] }),
  fill: COLOURS[0],
  width: 0,
};
