// Starts and cancels searches, and shows the latest.

import {byId, redraw} from './dom.js';
import {count, counted, duration, size} from './format.js';
import {drawPlot} from './match_plot.js';
import {addRows, beginRows, clearRows} from './match_rows.js';
import {errorNotice, notice} from './notices.js';
import {Search} from './search.js';
import {clearForm, readRequest} from './search_form.js';

let search = null;
let drawn = {rows: null, count: 0};  // Which list of rows the table has, and how much of it.

function outcome({summary, running, rounds, plan, error}) {
  if (summary) {
    return `in ${size(summary.textSize)} · ${duration(summary.jobSeconds)} · ` +
        `${(summary.fallback ?? plan).algorithm}, ${counted(summary.roundCount, 'round')}`;
  }
  if (running) return `searching${rounds > 0 ? `, after ${counted(rounds, 'round')}` : ''}…`;
  const end = error.code === 'CANCELLED' ? 'was cancelled' : 'failed';
  return `The search ${end}, so there may be more.`;
}

function drawHeading() {
  const {plan, summary, running, matches} = search;
  const noun = search.request.records ? ['record'] : ['match', 'matches'];
  redraw(byId('tally'), counted(matches, ...noun), !summary && ' so far');
  redraw(byId('outcome'), outcome(search));
  redraw(byId('job-link'), plan && `Job ${plan.jobId} and its rounds`);
  byId('job-link').hidden = !plan;
  byId('job-link').href = `#jobs/${plan?.jobId}`;

  const progress = byId('progress');
  progress.hidden = !running || Boolean(summary);
  if (search.bytesDone > 0n) progress.value = Number(search.bytesDone) / Number(plan.textSize);
  else progress.removeAttribute('value');
}

function plotState() {
  const {plan, summary, histogram, bytesDone, running, matches} = search;
  if (matches === 0n) return null;
  const textSize = BigInt((summary ?? plan).textSize);
  // Matches come in order, so the text before the last has been searched.
  const lastBinEnd = BigInt(histogram.bins.length) * BigInt(histogram.binSize);
  const searched = summary ? textSize : bytesDone > lastBinEnd ? bytesDone : lastBinEnd;
  const onPick = summary && !running ? (bar) => search.listFrom(bar.begin, bar.earlier) : null;
  return {histogram, textSize, searched, onPick};
}

function drawRows() {
  const {plan, rows, earlier, matches, running, summary} = search;
  if (plan && drawn.rows !== rows) {
    beginRows(search.request, plan.format);
    drawn = {rows, count: 0};
  }
  if (plan) addRows(rows.slice(drawn.count));
  drawn.count = rows.length;

  const last = earlier + BigInt(rows.length);
  const none = earlier > 0n && !running && !search.error && 'No match lies further on.';
  redraw(byId('rows-note'), rows.length === 0 ? none :
      `Rows ${count(earlier + 1n)} to ${count(last)} of ${count(matches)}. ` +
      'Start and end count bytes of the record from 0, and the end is not in the match.');
  byId('next-rows').hidden = !summary || rows.length === 0 || last >= matches;
}

function draw() {
  const {error, running, plan} = search;
  const cancelled = error?.code === 'CANCELLED';
  redraw(
      byId('search-notices'), search.warnings.map((words) => notice('warn', 'Warning', words)),
      error && !(cancelled && plan) && errorNotice(error));
  if (!running && document.activeElement === byId('cancel')) byId('run').focus();
  byId('cancel').disabled = !running;
  byId('results').hidden = !plan && !running;
  drawHeading();
  drawPlot(plotState());
  drawRows();
}

function dropSearch() {
  search?.stop();
  search = null;
  drawPlot(null);
  clearRows();
}

// Leaves nothing for whoever signs in next.
export function clearSearch() {
  dropSearch();
  clearForm();
  redraw(byId('search-notices'));
  byId('results').hidden = byId('cancel').disabled = true;
}

byId('search-form').addEventListener('submit', (event) => {
  event.preventDefault();
  dropSearch();
  const started = new Search(readRequest(), () => search === started && draw());
  search = started;
  search.run();
});
byId('cancel').addEventListener('click', () => search?.stop());
byId('next-rows').addEventListener('click', () => {
  if (search.running) return;
  search.listNext();
  byId('tally').focus();
});
