// Shows the view that the address names, and keeps it up to date.

import {call, hasToken, setToken} from './api.js';
import {drawDatasets, drawHealth, drawWorkers} from './cluster_view.js';
import {byId, redraw} from './dom.js';
import {drawJob} from './job_view.js';
import {drawJobs} from './jobs_view.js';
import {errorNotice} from './notices.js';
import {offerDatasets} from './search_form.js';
import {clearSearch} from './search_view.js';
import {signIn} from './sign_in.js';

const REFRESH_MS = 2000;
const TITLES = {search: 'Search', jobs: 'Jobs', cluster: 'Cluster'};

// {view, tab, jobId}. An id stays a string, since a Number holds only 53 bits.
function route() {
  const name = location.hash.slice(1);
  const jobId = name.match(/^jobs\/([1-9]\d{0,19})$/)?.[1];
  if (jobId && BigInt(jobId) < 2n ** 64n) return {view: 'job', tab: 'jobs', jobId};
  const view = Object.hasOwn(TITLES, name) ? name : 'search';
  return {view, tab: view};
}

function showView() {
  const {view, tab, jobId} = route();
  for (const section of byId('app').children) section.hidden = section.id !== `${view}-view`;
  for (const link of byId('views').children) {
    link.ariaCurrent = link.hash === `#${tab}` ? 'page' : null;
  }
  const title = jobId ? `Job ${jobId}` : TITLES[view];
  document.title = `${title} · mpcmatch`;
  if (jobId) {
    redraw(byId('job-title'), title);
    drawJob(null);
  }
  byId(`${view}-view`).querySelector(view === 'search' ? 'input' : 'h1').focus();
}

function showApp(shown) {
  const changed = byId('app').hidden === shown;
  byId('app').hidden = byId('views').hidden = !shown;
  byId('sign-out').hidden = !shown || !hasToken();
  if (changed && shown) showView();
}

async function refresh() {
  const {view, tab, jobId} = route();
  const [status, {datasets}, listed] = await Promise.all([
    call('GetStatus'), call('ListDatasets'), tab === 'jobs' && call('ListJobs', {detailsOf: jobId}),
  ]);
  showApp(true);
  drawHealth(status);
  drawWorkers(status.workers);
  drawDatasets(datasets);
  offerDatasets(datasets);
  if (view === 'jobs') drawJobs(listed.jobs);
  if (jobId && jobId === route().jobId) drawJob(listed.jobs, jobId);
}

function showTrouble(error) {
  redraw(byId('trouble'), error && errorNotice(error, '. This page keeps trying.'));
  byId('app').classList.toggle('stale', Boolean(error));
  if (error) drawHealth(null);
}

async function askForToken(refusal) {
  showTrouble(null);
  drawHealth(null);
  showApp(false);
  clearSearch();
  drawJobs(null);
  drawJob(null);
  drawDatasets([]);
  await signIn(hasToken() && refusal);
}

let wake = () => {};
const pause = () => new Promise((resolve) => {
  wake = resolve;
  if (!document.hidden) setTimeout(resolve, REFRESH_MS);
});

addEventListener('hashchange', () => {
  showView();
  wake();
});
document.addEventListener('visibilitychange', () => wake());
byId('sign-out').addEventListener('click', () => {
  setToken('');
  location.reload();
});

for (;;) {
  const paused = pause();
  try {
    await refresh();
    showTrouble(null);
  } catch (error) {
    if (error.code === 'UNAUTHENTICATED') {
      await askForToken(error);
      continue;
    }
    showTrouble(error);
  }
  await paused;
}
