// One search and what it has found so far, apart from how that is shown.

import {cancelJob, stream} from './api.js';

// The page holds no more rows than this, however many matches there are.
const ROWS = 200;
const FLANK_BYTES = 64;
const TEXT_BYTES = 200;
// More than a wide window has bars.
const BINS = 512;

export class Search {
  plan = null;
  summary = null;  // Set once the answer is complete.
  error = null;  // Of the latest call.
  warnings = [];
  histogram = {binSize: '1', bins: []};
  bytesDone = 0n;
  rounds = 0;
  running = false;
  // The rows, and the number of matches before them.
  rows = [];
  earlier = 0n;

  #jobId = null;
  #connection = null;
  #onChange;

  constructor(request, onChange) {
    this.request = request;
    this.#onChange = onChange;
  }

  get matches() {
    if (this.summary) return BigInt(this.summary.matches);
    return this.histogram.bins.reduce((sum, bin) => sum + BigInt(bin), 0n);
  }

  run() {
    return this.#call({preview: {excerpts: ROWS, bins: BINS}}, (event) => {
      const {plan, preview, progress, warning, summary} = event;
      if (plan) this.plan = plan;
      if (preview) {
        this.histogram = preview;
        this.rows.push(...preview.excerpts);
      }
      if (progress) [this.rounds, this.bytesDone] = [progress.rounds, BigInt(progress.bytesDone)];
      if (warning) this.warnings.push(warning.message);
      if (summary) this.summary = summary;
    });
  }

  // Searches again for other rows: those from `position` on, before which there are `earlier`
  // matches, but for the first `skipped`. The limit ends that job as soon as it has them.
  listFrom(position, earlier, skipped = 0) {
    this.rows = [];
    this.earlier = earlier + BigInt(skipped);
    const options = {
      preview: {excerpts: skipped + ROWS, fromPosition: `${position}`},
      limit: `${this.earlier + BigInt(ROWS)}`,
    };
    let toSkip = skipped;
    return this.#call(options, ({preview}) => {
      this.rows.push(...preview?.excerpts.filter(() => toSkip-- <= 0) ?? []);
    });
  }

  listNext() {
    // Several matches may start at one position, and the rows may end among them.
    const {position} = this.rows.at(-1);
    const there = this.rows.filter((row) => row.position === position).length;
    return this.listFrom(position, this.earlier + BigInt(this.rows.length - there), there);
  }

  // Hanging up is enough to end the job. Cancel does it sooner.
  stop() {
    if (!this.running) return;
    if (this.#jobId) cancelJob(this.#jobId).catch(() => {});
    this.#connection.abort();
  }

  async #call({preview, limit}, onEvent) {
    const request = {
      ...this.request, limit, textLimit: TEXT_BYTES, preview: {...preview, flank: FLANK_BYTES},
    };
    this.#connection = new AbortController();
    this.#jobId = this.error = null;
    this.running = true;
    this.#onChange();
    try {
      for await (const event of stream('Search', request, this.#connection.signal)) {
        if (event.plan) this.#jobId = event.plan.jobId;
        onEvent(event);
        this.#onChange();
      }
    } catch (error) {
      this.error = error;
    }
    this.running = false;
    this.#onChange();
  }
}
