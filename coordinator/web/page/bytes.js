// Shows bytes, which need not be UTF-8.

import {el} from './dom.js';

const STRICT_UTF8 = new TextDecoder('utf-8', {fatal: true, ignoreBOM: true});
// Controls, and the characters that are invisible or that reorder their neighbours.
const UNSEEN = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u;
const SHORT_ESCAPES = new Map([[9, '\\t'], [10, '\\n'], [13, '\\r']]);

export const fromBase64 = (text) => Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0));

export const toBase64 = (text) =>
  btoa(Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join(''));

const hexByte = (byte) => byte.toString(16).toUpperCase().padStart(2, '0');

export const asHex = (bytes) => Array.from(bytes, hexByte).join(' ');

// The visible character that starts at `at`, as [character, its bytes], or null.
function characterAt(bytes, at) {
  const lead = bytes[at];
  if (lead < 0x80) return lead >= 0x20 && lead < 0x7F ? [String.fromCharCode(lead), 1] : null;
  const length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  try {
    const character = STRICT_UTF8.decode(bytes.subarray(at, at + length));
    return UNSEEN.test(character) ? null : [character, length];
  } catch {
    return null;
  }
}

// Text, with each byte that is no part of a visible character written as \xNN and set apart.
export function asText(bytes) {
  const runs = [];
  for (let at = 0; at < bytes.length;) {
    const found = characterAt(bytes, at);
    const [text, length] = found ?? [SHORT_ESCAPES.get(bytes[at]) ?? `\\x${hexByte(bytes[at])}`, 1];
    if (runs.at(-1)?.escaped === !found) runs.at(-1).text += text;
    else runs.push({escaped: !found, text});
    at += length;
  }
  return runs.map(({escaped, text}) => escaped ? el('span', {class: 'escape'}, text) : text);
}
