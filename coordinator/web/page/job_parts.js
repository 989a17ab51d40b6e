// What the list of jobs and the view of one job both show.

import {cancelJob} from './api.js';
import {asText, fromBase64} from './bytes.js';
import {el, redraw, state} from './dom.js';
import {errorNotice} from './notices.js';

// The API lists only so much of a pattern.
const LISTED_PATTERN_BYTES = 80;
const STATES = {
  JOB_STATE_QUEUED: ['warn', 'queued'],
  JOB_STATE_RUNNING: ['busy', 'running'],
  JOB_STATE_DONE: ['good', 'done'],
  JOB_STATE_FAILED: ['bad', 'failed'],
  JOB_STATE_CANCELLED: ['', 'cancelled'],
};

export const isActive = (job) => ['JOB_STATE_QUEUED', 'JOB_STATE_RUNNING'].includes(job.state);

export const stateOf = (job) => state(...STATES[job.state] ?? ['', 'unknown']);

export const datasetOf = (job) => job.dataset || el('span', {class: 'muted'}, 'a text sent once');

export function patternOf(job) {
  const bytes = fromBase64(job.pattern);
  return el('code', {}, asText(bytes), bytes.length >= LISTED_PATTERN_BYTES && '…');
}

// Null for a job that has ended. A refusal is shown in the element `errors`.
export function cancelButton(job, errors) {
  const click = () => cancelJob(job.id).then(
      () => redraw(errors), (error) => redraw(errors, errorNotice(error)));
  const attributes = {'data-key': `cancel ${job.id}`, 'aria-label': `Cancel job ${job.id}`, click};
  return isActive(job) ? el('button', attributes, 'Cancel') : null;
}
