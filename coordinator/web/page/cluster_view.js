// The workers and the datasets.

import {aside, byId, el, redraw, state, table} from './dom.js';
import {count, counted, date, size} from './format.js';
import {chooseDataset} from './search_form.js';

const FORMATS = {FORMAT_LINES: 'lines', FORMAT_FASTA: 'FASTA', FORMAT_FASTQ: 'FASTQ'};

const WORKER_COLUMNS = [
  {title: 'Worker', kind: 'bare', cell: (worker) => el('strong', {}, worker.name)},
  {title: 'State', kind: 'bare', cell: ({up}) => up ? state('good', 'up') : state('bad', 'down')},
  {title: 'Address', kind: 'name bare', cell: (worker) => worker.address},
  {title: 'Threads', kind: 'number', cell: (worker) => worker.up && count(worker.threads)},
  {
    title: 'Working memory',
    kind: 'number',
    cell: (worker) => worker.up && `${size(worker.memoryUsed)} of ${size(worker.memoryLimit)}`,
  },
  {title: 'Blocks', kind: 'number', cell: (worker) => count(worker.blocks)},
  {title: 'Text', kind: 'number', cell: (worker) => size(worker.size)},
];

function copies({liveReplicas, replicas}) {
  const words = `${liveReplicas} of ${replicas}`;
  if (liveReplicas >= replicas) return state('good', words);
  return liveReplicas > 0 ? state('warn', words) : state('bad', `${words}, unavailable`);
}

const DATASET_COLUMNS = [
  {
    title: 'Dataset',
    kind: 'name bare',
    cell: ({name}) => el(
        'a', {'href': '#search', 'data-key': name, 'click': () => chooseDataset(name)},
        el('strong', {}, name)),
  },
  {title: 'Format', kind: 'bare', cell: (dataset) => FORMATS[dataset.format] ?? 'raw'},
  {title: 'Copies up', cell: copies},
  {title: 'Text', kind: 'number', cell: (dataset) => size(dataset.size)},
  {title: 'A copy on disk', kind: 'number', cell: (dataset) => size(dataset.storedBytes)},
  {title: 'Records', kind: 'number', cell: (dataset) => count(dataset.records)},
  {title: 'Blocks', kind: 'number', cell: (dataset) => count(dataset.blocks)},
  {title: 'Block size', kind: 'number', cell: (dataset) => size(dataset.blockSize)},
  {title: 'Created', kind: 'number', cell: (dataset) => date(dataset.createdUnixSeconds)},
];

// The line in the header. `status` is null when nothing is known.
export function drawHealth(status) {
  if (!status) return redraw(byId('health'));
  const all = status.workers.length;
  const up = status.workers.filter((worker) => worker.up).length;
  const tone = up === 0 ? 'bad' : up < all ? 'warn' : 'good';
  return redraw(
      byId('health'), state(tone, `${up < all ? `${up} of ` : ''}${counted(all, 'worker')} up`),
      el('span', {class: 'muted version'}, ` · version ${status.version}`));
}

export function drawWorkers(workers) {
  redraw(byId('workers'), workers.length > 0 ? table(WORKER_COLUMNS, workers) :
      aside('No worker has joined. Start one with ', el('code', {}, 'mpc-worker'), '.'));
}

export function drawDatasets(datasets) {
  redraw(byId('datasets'), datasets.length > 0 ? table(DATASET_COLUMNS, datasets) :
      aside('There is no dataset that you may read. Store one with ',
          el('code', {}, 'mpcctl load NAME FILE'), '.'));
}
