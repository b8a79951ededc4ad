// Talking to Urnik's server, which admits only requests with the token in the page's address.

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

/** @param {string} path */
export function withToken(path) {
  return `${path}${path.includes("?") ? "&" : "?"}${location.search.slice(1)}`;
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
 * @param {object} [body] With one, it is a POST.
 */
export async function request(path, body) {
  /** @type {RequestInit | undefined} */
  const post = body && {
    method: "POST",
    body: body instanceof Blob ? body : JSON.stringify(body),
    referrerPolicy: "origin",
  };
  const response = await fetch(withToken(path), post);
  if (!response.ok) throw new Refusal(await response.text(), response.status);
  return response;
}

/**
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function ask(path, body) {
  return (await request(path, body)).json();
}
