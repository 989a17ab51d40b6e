// The form that asks for a token.

import {ApiError, call, setToken} from './api.js';
import {byId, redraw} from './dom.js';
import {errorNotice} from './notices.js';

const form = byId('sign-in');
const field = byId('token');

async function tryToken(token) {
  // No token has other characters, and fetch would throw on some of them.
  if (!/^[ -~]+$/.test(token)) throw new ApiError('UNAUTHENTICATED', '');
  setToken(token);
  await call('ListDatasets');
}

// Shows the form, with `reason` if there is one, and resolves once a token has been accepted.
export function signIn(reason) {
  setToken('');
  redraw(byId('sign-in-error'), reason && errorNotice(reason));
  // A secure context is one over TLS or on loopback.
  byId('in-the-clear').hidden = isSecureContext;
  form.hidden = false;
  field.focus();
  return new Promise((resolve) => {
    form.onsubmit = async (event) => {
      event.preventDefault();
      try {
        await tryToken(field.value.trim());
      } catch (error) {
        setToken('');
        redraw(byId('sign-in-error'), errorNotice(error));
        field.select();
        return;
      }
      form.reset();
      form.hidden = true;
      resolve();
    };
  });
}
