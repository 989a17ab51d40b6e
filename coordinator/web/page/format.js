// Writes numbers for people. Counts and positions may be strings or BigInts, and stay exact.

const GROUPED = new Intl.NumberFormat('en-US');
const THREE_DIGITS = new Intl.NumberFormat('en-US', {maximumSignificantDigits: 3});
const UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'];

export const count = (value) => GROUPED.format(BigInt(value));

export const counted = (value, one, many = `${one}s`) =>
  `${count(value)} ${BigInt(value) === 1n ? one : many}`;

export const rounded = (value) => THREE_DIGITS.format(value);

export function size(bytes) {
  let value = Number(bytes);
  let unit = 0;
  for (; value >= 1024; ++unit) value /= 1024;
  return `${value >= 100 ? count(Math.round(value)) : rounded(value)} ${UNITS[unit]}`;
}

export function duration(seconds) {
  if (seconds < 0.001) return `${Math.round(seconds * 1e6)} µs`;
  if (seconds < 1) return `${rounded(seconds * 1000)} ms`;
  if (seconds < 120) return `${rounded(seconds)} s`;
  return seconds < 7200 ? `${rounded(seconds / 60)} min` : `${rounded(seconds / 3600)} h`;
}

// In the reader's time zone.
export const date = (unixSeconds) => new Date(Number(unixSeconds) * 1000)
    .toLocaleString('en-GB', {dateStyle: 'medium', timeStyle: 'short'});

export const percent = (part, whole) => `${whole > 0 ? 100 * Number(part) / Number(whole) : 0}%`;
