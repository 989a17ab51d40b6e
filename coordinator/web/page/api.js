// Calls the coordinator's API through its gateway. Messages are in protobuf's JSON form, in which
// bytes are base64 and 64-bit numbers are strings.

const TOKEN_KEY = 'mpcmatch.token';
// The gateway is never silent for more than five seconds, so after this the coordinator is frozen
// or cut off.
const LONGEST_SILENCE_MS = 20_000;

// `code` is the name of a gRPC status, or UNREACHABLE if no status came.
export class ApiError extends Error {
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

// Returns undefined where the browser forbids storage. The token then lasts until a reload.
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

let token = withStorage((storage) => storage.getItem(TOKEN_KEY)) ?? '';

export const hasToken = () => token !== '';

export function setToken(value) {
  token = value;
  withStorage((storage) => storage.setItem(TOKEN_KEY, value));
}

async function* linesOf(response, onData) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  for (let part; !(part = await reader.read()).done;) {
    onData();
    const lines = (rest + part.value).split('\n');
    rest = lines.pop();
    yield* lines.filter((line) => line !== '');
  }
}

// Yields the replies of a call, and throws an ApiError unless it ends with OK. Aborting `signal`
// cancels the call.
export async function* stream(method, request, signal) {
  const connection = new AbortController();
  const hangUp = () => connection.abort();
  signal?.addEventListener('abort', hangUp);
  let timer;
  const restartTimer = () => {
    clearTimeout(timer);
    timer = setTimeout(hangUp, LONGEST_SILENCE_MS);
  };
  let status = {code: 'UNREACHABLE', message: 'the connection was lost'};
  try {
    restartTimer();
    const response = await fetch(`api/${method}`, {
      method: 'POST',
      headers: {'Content-Type': 'application/json', ...token && {Authorization: `Bearer ${token}`}},
      body: JSON.stringify(request),
      signal: connection.signal,
    });
    if (response.headers.get('Content-Type') !== 'application/x-ndjson') {
      const words = (await response.text()).slice(0, 300).trim();
      status = {code: 'HTTP', message: `${words} (HTTP ${response.status})`};
    } else {
      for await (const line of linesOf(response, restartTimer)) {
        const event = JSON.parse(line);
        if (event.reply) yield event.reply;
        else status = event.status;
      }
    }
  } catch {
    if (signal?.aborted) status = {code: 'CANCELLED', message: 'the call was cancelled'};
  } finally {
    clearTimeout(timer);
    hangUp();
  }
  if (status.code !== 'OK') throw new ApiError(status.code, status.message);
}

// For a method with one reply.
export async function call(method, request = {}) {
  let only;
  for await (const reply of stream(method, request)) only = reply;
  return only;
}

// A job that has ended meanwhile is as good as cancelled.
export async function cancelJob(jobId) {
  try {
    await call('Cancel', {jobId});
  } catch (error) {
    if (error.code !== 'FAILED_PRECONDITION') throw error;
  }
}
