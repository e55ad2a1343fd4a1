// Talking to the server, which holds all the state. Requests go one at a time, in order.

import { $ } from "./dom.js";

const GONE = "The program behind this page has ended. Start it again, and open the new address.";
const FAILED = "That failed through a fault of this program. Your work is kept.";

export const shared = { state: null, onChange: () => {} };
let queue = Promise.resolve();

// The response; or null, once the error is shown in the element `errorId`.
export async function fetched(address, options, errorId) {
  const response = await fetch(address, options).catch(() => null);
  $("page-error").textContent = response && response.status !== 403 ? "" : GONE;
  if (response?.ok) return response;
  if (response && response.status !== 403) {
    $(errorId).textContent = response.status === 422 ? (await response.json()).error : FAILED;
  }
  return null;
}

// Take the server's new state. `options` may be a function, to build them when their turn comes.
export function send(address, options, errorId) {
  const turn = async () => {
    document.body.ariaBusy = "true";
    $(errorId).textContent = "";
    const response = await fetched(address, options.call ? options() : options, errorId);
    if (response) {
      shared.state = await response.json();
      shared.onChange();
    }
    document.body.ariaBusy = "false";
    return Boolean(response);
  };
  return (queue = queue.then(turn, turn));
}

export function act(action, values, errorId) {
  const headers = { "Content-Type": "application/json" };
  const body = () => JSON.stringify(values.call ? values() : values);
  return send(`do/${action}`, () => ({ method: "POST", headers, body: body() }), errorId);
}
