// Talking to Urnik's server, which admits only requests with the token in the page's address.

// The statuses of two refusals. See pipeline/app/site.py.
export const OUTDATED = 409;
export const NEEDS_CLEAN_COPY = 423;

/** @type {Promise<unknown>} */
let queue = Promise.resolve();

export class Refusal extends Error {
  /**
   * @param {string} text
   * @param {number} status
   */
  constructor(text, status) {
    super(text);
    this.status = status;
  }
}

/**
 * Names the project in the page's address, so that this tab never works on another.
 * @param {string} project
 */
export function stayWith(project) {
  const query = new URLSearchParams(location.search);
  query.set("project", project);
  history.replaceState(null, "", `?${query}${location.hash}`);
}

/**
 * Throws a `Refusal` if the server says no, and another error if it has stopped.
 * @param {string} path
 * @param {object} body
 */
export async function request(path, body) {
  const address = `${path}${path.includes("?") ? "&" : "?"}${location.search.slice(1)}`;
  const response = await fetch(address, {
    method: "POST",
    body: body instanceof Blob ? body : JSON.stringify(body),
    referrerPolicy: "origin",
  });
  if (!response.ok) throw new Refusal(await response.text(), response.status);
  return response;
}

/**
 * @param {string} path
 * @param {object} body
 * @returns {Promise<any>}
 */
export async function ask(path, body = {}) {
  return (await request(path, body)).json();
}

/**
 * Requests go one at a time, so that no answer is older than the one before it.
 * @param {() => Promise<any>} work
 */
export function inTurn(work) {
  const answer = queue.then(work);
  queue = answer.catch(() => null);
  return answer;
}
