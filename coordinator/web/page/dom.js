// Builds elements. Strings always become text nodes, never markup.

export const byId = (id) => document.getElementById(id);

// el('a', {href: '#jobs'}, 'Jobs'). Children may be nested in arrays, and false or null is none.
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (name === 'style') Object.assign(element.style, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...nodes(children));
  return element;
}

const nodes = (children) => children.flat(Infinity).filter((child) => child);

// Gives `parent` new children. If nothing would change it keeps the old ones, and with them the
// reader's selection. The focus stays on the element that has the same data-key.
export function redraw(parent, ...children) {
  const next = parent.cloneNode(false);
  next.append(...nodes(children));
  if (next.isEqualNode(parent)) return;
  const key = parent.contains(document.activeElement) && document.activeElement.dataset.key;
  parent.replaceChildren(...next.childNodes);
  if (key) parent.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({preventScroll: true});
}

// `tone` is good, warn, bad or busy.
export const state = (tone, words) => el('span', {class: `state ${tone}`}, words);

export const aside = (...words) => el('p', {class: 'muted'}, words);

// A column is {title, cell, kind, heading}: `cell` gives an item's content, `kind` is the CSS class
// of its cells, and `heading` may stand in for the title at the top.
export const tableHead = (columns) => el('thead', {}, el('tr', {}, columns.map(
    ({title, heading, kind}) => el('th', {scope: 'col', class: kind}, heading ?? title))));

export const tableRow = (columns, item) => el('tr', {}, columns.map(
    ({title, cell, kind}) => el('td', {'class': kind, 'data-label': title}, cell(item))));

export const table = (columns, items, attributes = {}) => el(
    'table', attributes, tableHead(columns),
    el('tbody', {}, items.map((item) => tableRow(columns, item))));
