// The REST API.

// A relative address would inherit a password from the page's own, which fetch refuses.
const ROOT = new URL("v1/", location.origin + location.pathname);
const READ_MS = 20_000;

/** The gateway answered, and said no. */
export class Refusal extends Error {
  constructor(status, { detail, problems = [] }) {
    super(detail);
    Object.assign(this, { status, problems });
  }
}

/** The gateway did not answer. */
export class Silence extends Error {}

export function address(path, query = {}) {
  return `${new URL(path, ROOT)}?${new URLSearchParams(query)}`.replace(/\?$/, "");
}

export function get(path, query, patienceMs = READ_MS) {
  return call(address(path, query), { signal: AbortSignal.timeout(patienceMs) });
}

export function post(path, query, body) {
  return call(address(path, query), { method: "POST", body });
}

/** Throws what a GET of this address would, without reading its answer. */
export function probe(url) {
  return call(url, { signal: AbortSignal.timeout(READ_MS) }, (reply) => reply.body.cancel());
}

async function call(url, options, read = (reply) => reply.json()) {
  let reply, data;
  try {
    reply = await fetch(url, { cache: "no-store", ...options });
    data = await (reply.ok ? read(reply) : reply.json());
  } catch {
    throw new Silence("the gateway does not answer");
  }
  if (!reply.ok) throw new Refusal(reply.status, data);
  return data;
}
