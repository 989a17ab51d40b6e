// The plot of where the matches start along the text. The pointer or the keys choose a bar.

import {byId, el, redraw} from './dom.js';
import {count, counted, percent, size} from './format.js';
import {toBars} from './histogram.js';

const NARROWEST_BAR_PIXELS = 4;

const plot = byId('plot');
let shown = null;  // The argument of the last drawPlot.
let bars = [];
let barSize = 0n;
let chosen = -1;

function describe(bar) {
  const place = `bytes ${count(bar.begin)} to ${count(bar.end)}`;
  if (bar.begin >= shown.searched) return `Not searched: ${place}`;
  return `${counted(bar.matches, 'match', 'matches')} in ${place}`;
}

function choose(index) {
  plot.children[chosen]?.classList.remove('chosen');
  chosen = Math.min(index, bars.length - 1);
  plot.children[chosen]?.classList.add('chosen');
  const bar = bars[chosen];
  plot.ariaValueMax = bars.length - 1;
  plot.ariaValueNow = Math.max(chosen, 0);
  plot.ariaValueText = bar ? describe(bar) : null;
  redraw(
      byId('plot-caption'),
      bar ? `${describe(bar)}.` : 'Where the matches start, with the records laid end to end.',
      bars.at(-1)?.begin >= shown.searched && ' The grey part has not been searched.',
      shown.onPick && ` ${bar ? 'Click or press Enter' : 'Choose a bar'} to list them from there.`);
}

function draw() {
  const room = Math.max(16, Math.floor(plot.clientWidth / NARROWEST_BAR_PIXELS));
  ({barSize, bars} = toBars(shown.histogram, shown.textSize, room));
  const peak = bars.reduce((most, bar) => bar.matches > most ? bar.matches : most, 0n);
  plot.replaceChildren(...bars.map((bar) => el(
      'div',
      {
        class: bar.begin >= shown.searched ? 'unsearched' : undefined,
        style: {flexGrow: Number(bar.end - bar.begin) / Number(barSize)},
      },
      // A single match stays visible beside a million.
      bar.matches > 0n &&
          el('div', {style: {height: percent(bar.matches, peak), minHeight: '2px'}}),
  )));
  redraw(byId('plot-peak'), `Up to ${counted(peak, 'match', 'matches')} per ${size(barSize)}`);
  const length = bars.at(-1)?.end ?? 0n;
  redraw(byId('plot-axis'), [0n, length / 2n, length].map((at) => el('span', {}, size(at))));
  choose(chosen);
}

// `state` is null for no plot, or {histogram, textSize, searched, onPick}. Nothing is known from
// the position `searched` on. `onPick` takes a bar, and may be null.
export function drawPlot(state) {
  shown = state;
  byId('plot-figure').hidden = !state;
  if (state) draw();
  else chosen = -1;
}

const barUnder = (event) =>
  [...plot.children].findIndex((column) => column.contains(event.target));

function pick() {
  if (bars[chosen]) shown.onPick?.(bars[chosen]);
}

plot.addEventListener('pointermove', (event) => choose(barUnder(event)));
plot.addEventListener('pointerleave', () => document.activeElement === plot || choose(-1));
plot.addEventListener('click', (event) => {
  choose(barUnder(event));
  pick();
});
plot.addEventListener('focus', () => choose(Math.max(chosen, 0)));
plot.addEventListener('blur', () => shown && choose(-1));
plot.addEventListener('keydown', (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const target = {
    ArrowLeft: chosen - 1, ArrowRight: chosen + 1, ArrowDown: chosen - 1, ArrowUp: chosen + 1,
    PageDown: chosen - 10, PageUp: chosen + 10, Home: 0, End: bars.length - 1,
  }[event.key];
  if (target !== undefined) choose(Math.max(target, 0));
  else if (event.key === 'Enter' || event.key === ' ') pick();
  else return;
  event.preventDefault();
});
new ResizeObserver(() => shown && draw()).observe(plot);
