// A job's rounds as a table with bars: time, bytes, and the largest load against the block size S.

import {aside, el, table} from './dom.js';
import {count, duration, percent, rounded, size} from './format.js';

const largest = (values) => Math.max(0, ...values.map(Number));

function gauge(figure, value, scale, tone = '', mark = null) {
  // Any amount above zero can be seen.
  const style = {width: percent(value, scale), minWidth: value > 0 ? '2px' : '0'};
  return el(
      'div', {class: 'gauge'}, el('span', {}, figure),
      el('div', {class: 'track'}, el('div', {class: `fill ${tone}`, style}), mark));
}

const gaugeHeading = (title, scale) => el('div', {class: 'gauge'}, el('span', {}, title), scale);

// A column whose bars are relative to the longest. A row may lack the field.
function plainColumn(title, rows, field, format) {
  const scale = largest(rows.map((row) => row[field] ?? 0));
  const cell = (row) => field in row && gauge(format(row[field]), row[field], scale);
  return {title, kind: 'chart', heading: gaugeHeading(title), cell};
}

function loadColumn(rounds, blockSize) {
  const loads = rounds.map((round) => round.maxReceivedBytes);
  const scale = 1.1 * largest([blockSize, ...loads]);
  const atS = {left: percent(blockSize, scale)};
  return {
    title: 'Largest load',
    kind: 'chart load',
    heading: gaugeHeading(
        'Largest load', el('div', {class: 'scale'}, el('span', {style: atS}, 'S'))),
    cell: ({maxReceivedBytes: load}) => {
      if (load === undefined) return null;
      const share = Number(load) / Number(blockSize);
      const times = share > 0 && share < 0.01 ? '<0.01' : rounded(Math.round(share * 100) / 100);
      return gauge(
          [size(load), el('span', {class: 'muted'}, ` · ${times} S`)], load, scale,
          share > 1 ? 'warn' : '', el('div', {class: 'bound', style: atS}));
    },
  };
}

// `done` says that the job has ended well, so that `summary` has all of its time.
export function roundsChart(summary, blockSize, done) {
  const {rounds} = summary;
  const all = rounds.length === Number(summary.roundCount);
  const rows = rounds.map((round, index) => ({...round, number: index + 1}));
  if (done && all) {
    const inRounds = rounds.reduce((sum, round) => sum + round.seconds, 0);
    const name = el('span', {class: 'muted'}, 'outside the rounds: setup, scan and results');
    rows.push({name, seconds: Math.max(0, summary.jobSeconds - inRounds)});
  }
  const columns = [
    {title: '#', kind: 'number bare', cell: ({number}) => number && count(number)},
    {title: 'Round', kind: 'name bare', cell: (row) => row.name},
    plainColumn('Time', rows, 'seconds', duration),
    plainColumn('Bytes', rows, 'bytes', size),
    loadColumn(rounds, blockSize),
  ];
  return [
    aside(
        'Each block of the text is a machine, and in a round the machines send each other ',
        'messages. The largest load is the most that one of them received. The upright line marks ',
        `S, the block size of ${size(blockSize)}.`,
        !all && ` These are the first ${count(rounds.length)} of ${count(summary.roundCount)}.`,
        !done && ' The job has not finished, so later rounds may be missing.'),
    table(columns, rows, {class: 'rounds'}),
  ];
}
