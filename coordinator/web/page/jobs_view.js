// The list of jobs.

import {aside, byId, el, redraw, table} from './dom.js';
import {count, duration} from './format.js';
import {cancelButton, datasetOf, patternOf, stateOf} from './job_parts.js';

const COLUMNS = [
  {
    title: 'Job',
    kind: 'bare',
    cell: ({id}) => el('a', {'href': `#jobs/${id}`, 'data-key': id}, `Job\u00A0${id}`),
  },
  {title: 'State', kind: 'bare', cell: stateOf},
  {title: 'Pattern', kind: 'name bare', cell: patternOf},
  {title: 'Dataset', kind: 'name', cell: datasetOf},
  {title: 'Started by', kind: 'name', cell: (job) => job.owner},
  {title: 'Algorithm', cell: (job) => job.algorithm},
  {title: 'Rounds', kind: 'number', cell: (job) => count(job.rounds)},
  {title: 'Matches', kind: 'number', cell: (job) => count(job.matches)},
  {title: 'Time', kind: 'number', cell: (job) => duration(job.seconds)},
  {
    title: 'Action',
    heading: '',
    kind: 'number bare',
    cell: (job) => cancelButton(job, byId('jobs-error')),
  },
];

// Null clears the view.
export function drawJobs(jobs) {
  if (!jobs) return redraw(byId('jobs'));
  if (jobs.length === 0) return redraw(byId('jobs'), aside('No jobs yet. Each search is one.'));
  return redraw(
      byId('jobs'), aside('The latest searches, newest first. Open one to see its rounds.'),
      table(COLUMNS, jobs.toReversed()));
}
