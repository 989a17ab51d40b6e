// One job: what it did, and its rounds.

import {aside, byId, el, redraw} from './dom.js';
import {count, duration, size} from './format.js';
import {cancelButton, datasetOf, isActive, patternOf, stateOf} from './job_parts.js';
import {notice} from './notices.js';
import {roundsChart} from './rounds_chart.js';

function facts(job, plan) {
  const done = job.state === 'JOB_STATE_DONE';
  const {summary} = job;
  const all = {
    'State': stateOf(job),
    'Dataset': datasetOf(job),
    'Started by': job.owner,
    [done ? 'Matches' : 'Matches so far']: count(job.matches),
    'Time, with waiting': duration(job.seconds),
    'Attempts': job.attempts > 0 && count(job.attempts),
    'Workers': summary?.workers > 0 && count(summary.workers),
    'Text': plan && size(done ? summary.textSize : plan.textSize),
    'Not skipped by index': done && size(summary.scannedBytes),
    'Machines': plan && count(done ? summary.machines : plan.machines),
    'Block size, S': plan && size(plan.blockSize),
    'Rounds': count(job.rounds),
    'Bytes exchanged': summary && size(summary.exchangedBytes),
  };
  return el('dl', {class: 'facts'}, Object.entries(all).map(
      ([name, value]) => value && el('div', {}, el('dt', {}, name), el('dd', {}, value))));
}

function rounds(job, plan) {
  const done = job.state === 'JOB_STATE_DONE';
  if (!plan || !job.summary?.rounds.length) {
    if (done) return aside('This job needed no round: no machine had to hear from another.');
    return aside(isActive(job) ? 'No round has been reported yet.' : 'No round was reported.');
  }
  return roundsChart(job.summary, plan.blockSize, done);
}

// Draws the job `id` from `jobs`, or with null clears the view.
export function drawJob(jobs, id) {
  const job = jobs?.find((listed) => listed.id === id);
  byId('rounds-card').hidden = !job;
  if (!jobs) redraw(byId('job-error'));
  if (!job) {
    redraw(byId('rounds'));
    redraw(byId('job'), jobs && aside(
        'The coordinator lists no such job. It keeps only the latest, and shows you only yours.'));
    return;
  }
  const plan = job.summary?.fallback ?? job.plan;
  const button = cancelButton(job, byId('job-error'));
  redraw(
      byId('job'),
      el('p', {}, patternOf(job)),
      plan && aside('Algorithm ', el('strong', {}, plan.algorithm), `: ${plan.reason}`),
      job.error && notice(job.state === 'JOB_STATE_FAILED' ? 'bad' : 'warn', 'Ended', job.error),
      facts(job, plan),
      button && el('p', {}, button));
  redraw(byId('rounds'), rounds(job, plan));
}
