// The table of matches, each marked in the text around it.

import {asHex, asText, fromBase64} from './bytes.js';
import {byId, el, redraw, tableHead, tableRow} from './dom.js';
import {count, size} from './format.js';

// A name may have 64 KiB.
const SHOWN_NAME_BYTES = 300;

const table = byId('rows');
let columns = [];

function nameOf(excerpt) {
  const bytes = fromBase64(excerpt.name);
  const cut = bytes.length > SHOWN_NAME_BYTES;
  const name = el('bdi', {}, asText(bytes.subarray(0, SHOWN_NAME_BYTES)), cut && '…');
  const title = name.textContent;
  return el('div', {title, class: title.includes('/') ? 'path' : undefined}, name);
}

function markedText(excerpt, hex) {
  const [before, text, after] = [excerpt.before, excerpt.text, excerpt.after].map(fromBase64);
  const show = hex ? asHex : asText;
  const missing = BigInt(excerpt.end) - BigInt(excerpt.start) - BigInt(text.length);
  const mark = el(
      'mark', {}, show(text),
      missing > 0n && el('span', {class: 'escape'}, `… ${size(missing)} more`));
  return el(
      'div', {class: 'excerpt'},
      el('span', {class: 'before'}, el('span', {}, show(before), hex && ' ')),
      el('span', {class: 'rest'}, mark, el('span', {class: 'after'}, hex && ' ', show(after))));
}

export function clearRows() {
  table.hidden = true;
  redraw(table);
}

// Empties the table, and gives it the columns that `request` needs on a text in `format`.
export function beginRows(request, format) {
  const lines = format === 'FORMAT_LINES';
  const number = (title, field) => ({title, kind: 'number', cell: (row) => count(row[field])});
  columns = [
    {title: lines ? 'File' : 'Record', kind: 'name bare', cell: nameOf},
    lines && number('Line', 'line'),
    number('Start', 'start'),
    number('End', 'end'),
    request.strand !== 'STRAND_PLUS' && {title: 'Strand', cell: (row) => row.minus ? '−' : '+'},
    'mismatches' in request && number('Mismatches', 'distance'),
    'edits' in request && number('Edits', 'distance'),
    {
      title: 'Match',
      heading: el('div', {class: 'excerpt-heading'}, 'Match'),
      kind: 'text bare',
      cell: (row) => markedText(row, request.syntax === 'SYNTAX_HEX'),
    },
  ].filter((column) => column);
  table.hidden = true;
  table.replaceChildren(tableHead(columns), el('tbody'));
}

export function addRows(excerpts) {
  table.tBodies[0].append(...excerpts.map((excerpt) => tableRow(columns, excerpt)));
  if (excerpts.length > 0) table.hidden = false;
}
