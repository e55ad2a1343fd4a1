// Talking to the server, which holds all the state. Requests go one at a time, in order.

import { $ } from "./dom.js";

const GONE = "The program behind this page has ended, so nothing more can be changed or downloaded. Start it again, and open the new address.";
const UNREACHED = "The page cannot reach its program just now, and keeps trying. Leave the program running: your work is in it.";
const ELSEWHERE = "This work has been opened in another tab of the browser, so this tab has stopped.";
const NOT_DONE = "That did not reach the program. Try it again.";
const FAILED = "That failed through a fault of this program. Your work is kept.";
const PAGE = crypto.getRandomValues(new Uint32Array(2)).join("-"); // tells this tab from others

export const shared = { state: null, stopped: false, unreached: false, onChange: () => {} };
let queue = Promise.resolve();

export const fromThisTab = (address) => `${address}${address.includes("?") ? "&" : "?"}page=${PAGE}`;

// Cover the page, so that nothing that is out of date can be used. With no `reason`, uncover it.
function stop(reason) {
  shared.unreached = reason === UNREACHED;
  shared.stopped = Boolean(reason) && !shared.unreached;
  $("page-error").textContent = reason ?? "";
  $("claim").hidden = reason !== ELSEWHERE;
  if (!reason) $("stopped").close();
  else if (!$("stopped").open) $("stopped").showModal();
}

// The response; or null, once the error is shown in the element `errorId`.
export async function fetched(address, options, errorId) {
  const response = await fetch(fromThisTab(address), options).catch(() => null);
  stop(response ? { 403: GONE, 409: ELSEWHERE }[response.status] : UNREACHED);
  if (response?.ok) return response;
  if (!response && options.method) $(errorId).textContent = NOT_DONE;
  else if (response && !shared.stopped) $(errorId).textContent = response.status === 422 ? (await response.json()).error : FAILED;
  return null;
}

// Take the server's new state. `options` may be a function, to build them when their turn comes.
export function send(address, options, errorId) {
  const turn = async () => {
    document.body.ariaBusy = "true";
    const response = await fetched(address, options.call ? options() : options, errorId);
    if (response) {
      shared.state = await response.json();
      for (const old of document.querySelectorAll(".error")) old.textContent = "";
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
