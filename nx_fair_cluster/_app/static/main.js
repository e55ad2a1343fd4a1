// The three steps, a search's progress, and the downloads.

import { act, fetched, send, shared } from "./api.js";
import { drawBoard, problems, setUpBoard } from "./board.js";
import { $, el, fill, keepingFocus } from "./dom.js";
import { drawSheet, setUpSheet } from "./sheet.js";

const POLL_MS = 250;
let polling = false;

function showStep() {
  const asked = location.hash.slice(1);
  const step = shared.state?.board && ["board", "take"].includes(asked) ? asked : "sheet";
  for (const link of document.querySelectorAll("nav a")) {
    const own = link.hash.slice(1);
    $(`step-${own}`).hidden = own !== step;
    link.ariaCurrent = own === step ? "step" : null;
    link.ariaDisabled = own !== "sheet" && !shared.state?.board;
  }
}

// Show a search until it ends. Its error goes beside the button of the step that is open.
async function follow() {
  polling = true;
  for (let search = shared.state.search; search; ) {
    $("stage").textContent = `Placing: ${search.stage}`;
    $("done").value = search.done;
    await new Promise((resume) => setTimeout(resume, POLL_MS));
    search = await (await fetched("progress", {}, "page-error"))?.json();
  }
  const cancelled = !shared.state.search;
  const loaded = await send("state", {}, "page-error");
  polling = false;
  if (!loaded || cancelled) return;
  if (shared.state.search) return follow();
  $($("step-sheet").hidden ? "board-error" : "make-error").textContent = shared.state.search_error ?? "";
  if (!shared.state.search_error && !$("step-sheet").hidden) location.hash = "board";
}

async function download(address) {
  $("sheet-error").textContent = "";
  const response = await fetched(address, {}, "sheet-error");
  if (!response) return;
  const header = response.headers.get("Content-Disposition");
  const encoded = header.match(/filename\*=UTF-8''([^;]+)/);
  const name = encoded ? decodeURIComponent(encoded[1]) : header.match(/filename="?([^"]+)/)[1];
  el("a", { href: URL.createObjectURL(await response.blob()), download: name }).click();
}

shared.onChange = () => {
  const { state } = shared;
  keepingFocus(() => {
    drawSheet(state);
    drawBoard(state);
  });
  if (state.board) {
    fill($("take-problems"), problems());
    $("command").textContent = state.board.command;
  }
  $("search").hidden = !state.search;
  showStep();
  if (document.activeElement.key) document.activeElement.scrollIntoView({ block: "nearest" });
  if (state.search && !polling) follow();
};

setUpSheet();
setUpBoard();
$("cancel").onclick = () => act("cancel", {}, "page-error");
$("get-sheet").onclick = () => download("sheet");
$("get-csv").onclick = () => download("sheet?csv");
window.onhashchange = () => (showStep(), scrollTo(0, 0));
window.ondragover = window.ondrop = (event) => event.preventDefault(); // a stray drop would leave the page
send("state", {}, "page-error");
