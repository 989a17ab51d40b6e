// Errors and warnings, in words.

import {el} from './dom.js';

const HEADLINES = {
  UNREACHABLE: 'The coordinator does not answer',
  UNAVAILABLE: 'Not available',
  PERMISSION_DENIED: 'Not allowed',
  NOT_FOUND: 'Not found',
  INVALID_ARGUMENT: 'Cannot search',
  RESOURCE_EXHAUSTED: 'Out of room',
  DATA_LOSS: 'Data is lost',
  CANCELLED: 'Cancelled',
  HTTP: 'Refused',
};

export const notice = (tone, headline, ...words) =>
  el('p', {class: `notice ${tone}`}, el('strong', {}, `${headline}: `), words);

export function errorNotice(error, ...more) {
  // The API's own message speaks of flags, which a browser does not have.
  if (error.code === 'UNAUTHENTICATED') {
    return notice('bad', 'Not signed in', 'the cluster does not accept this token.');
  }
  return notice('bad', HEADLINES[error.code] ?? 'Failed', error.message, more);
}
