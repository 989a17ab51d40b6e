// The form of a search, and the request that it stands for.

import {toBase64} from './bytes.js';
import {byId, el, redraw} from './dom.js';
import {size} from './format.js';

const form = byId('search-form');
const fields = form.elements;

// What stands between backticks is code.
const HINTS = {
  WILDCARD: '`?` is any byte, `*` any stretch of a record, `[AG]` a set, and `+` repeats: ' +
      '`ERROR*disk`, `GCC?{5}GGC`',
  FIXED: 'Every character stands for itself.',
  IUPAC: 'Wildcards, in which letters are IUPAC codes: `RGATCY`, `GCCNNNNNGGC`',
  REGEX: 'In the syntax of RE2: `(CAG){10,}`, `id=\\d+`',
  HEX: 'As in YARA or ClamAV: `4D 5A [2-8] (50 | 4E) 4?`',
  PROSITE: 'As in PROSITE: `C-x(2,4)-[LIVM]-{P}`',
};

// The options that are not at their defaults, which would otherwise be hidden when folded away.
function optionsSet() {
  return [...byId('options').querySelectorAll('input, select')].flatMap((field) => {
    const label = field.closest('label').textContent.trim();
    if (field.type === 'checkbox') return field.checked ? [label] : [];
    if (field.type === 'number') return field.value ? [`${label}: ${field.value}`] : [];
    return field.selectedIndex > 0 ? [field.selectedOptions[0].text] : [];
  });
}

function update() {
  const parts = HINTS[fields.syntax.value].split('`');
  redraw(byId('syntax-hint'), parts.map((part, i) => i % 2 ? el('code', {}, part) : part));
  redraw(byId('options-set'), optionsSet().map((words) => ` · ${words.toLowerCase()}`));
  byId('pasted').hidden = fields.dataset.value !== '';
  // Line by line, a match across a line end would be missed without a word.
  const isFasta = fields.dataset.value === '' &&
      /^\s*>.*\r?\n[A-Za-z*-]+(\r?\n|$)/.test(fields.text.value);
  fields.text.setCustomValidity(isFasta ?
      'This looks like FASTA. Load it as a dataset, or paste one sequence on one line.' : '');
}

export function chooseDataset(name) {
  fields.dataset.value = name;
  update();
}

export function offerDatasets(datasets) {
  const chosen = fields.dataset.options.length > 0 ? fields.dataset.value : datasets[0]?.name ?? '';
  const option = (value, words) => el('option', {value}, words);
  // A choice that has vanished stays, so that a search never goes to another dataset unasked.
  const gone = chosen !== '' && !datasets.some(({name}) => name === chosen);
  redraw(
      fields.dataset,
      datasets.map((dataset) => option(dataset.name, `${dataset.name} (${size(dataset.size)})`)),
      gone && option(chosen, `${chosen} (gone)`), option('', 'Pasted text'));
  if (fields.dataset.value !== chosen) fields.dataset.value = chosen;
  update();
}

export function clearForm() {
  form.reset();
  redraw(fields.dataset);
}

export function readRequest() {
  const iupac = fields.syntax.value === 'IUPAC';
  const dataset = fields.dataset.value;
  const request = {
    pattern: toBase64(fields.pattern.value),
    syntax: `SYNTAX_${iupac ? 'WILDCARD' : fields.syntax.value}`,
    iupac,
    letterCase: `LETTER_CASE_${fields.letterCase.value}`,
    strand: `STRAND_${fields.strand.value}`,
    algorithm: `ALGORITHM_${fields.algorithm.value.toUpperCase().replaceAll('-', '_')}`,
    ...dataset ? {dataset} : {text: toBase64(fields.text.value), format: 'FORMAT_LINES'},
  };
  for (const field of byId('options').querySelectorAll('input')) {
    if (field.type === 'checkbox') request[field.name] = field.checked;
    else if (field.value !== '') request[field.name] = field.valueAsNumber;
  }
  return request;
}

form.addEventListener('input', update);
form.addEventListener('change', update);
// The browser cannot point at a wrong field that is folded away.
byId('options').addEventListener('invalid', () => form.querySelector('details').open = true, true);
