// The three steps, a search's progress, and the downloads.

import { act, fetched, fromThisTab, send, shared } from "./api.js";
import { drawBoard, problems, setUpBoard } from "./board.js";
import { $, el, fill, keepingFocus, wordsFor } from "./dom.js";
import { drawSheet, setUpSheet } from "./sheet.js";

const POLL_MS = 250;
const WATCH_MS = 1500; // between two looks at whether this tab still has the work
const OWN_COMMAND = "Run it in the folder of your files. It does not repeat your own moves and locks.";
const SAVED_COMMAND = "Some of your rules are only in the workbook, so download it first, and run this in its folder.";
const WAIT = "The pupils are being placed. Wait for that to end, or press Cancel.";
const PUT_RIGHT = "First put right what is marked in red in step 1, or press Undo.";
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
  // On the board, Undo stays in view with the toolbar.
  const before = step === "board" ? $("place-rest") : document.querySelector("header .hint");
  if (before.previousElementSibling !== $("history")) before.before($("history"));
}

// Show a search until it ends. Its error goes beside the button of the step that is open.
async function follow() {
  polling = true;
  for (let search = shared.state.search; search; ) {
    $("stage").textContent = `Placing: ${search.stage}`;
    $("done").value = search.done;
    await new Promise((resume) => setTimeout(resume, POLL_MS));
    search = await (await fetched("progress", {}, "general-error"))?.json();
  }
  const cancelled = !shared.state.search;
  const loaded = await send("state", {}, "general-error");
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
  send("state", {}, "general-error");
}

function drawHistory(state) {
  for (const [id, word] of [["undo", "Undo"], ["redo", "Redo"]]) {
    $(id).ariaDisabled = !state[id];
    $(id).title = state[id] ? `${word} ${state[id]}` : "";
  }
}

function onHistoryKey(event) {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.target.tagName === "INPUT") return;
  if (key !== "z" && key !== "y") return;
  event.preventDefault(); // or the browser would also undo the text that was typed last
  $(key === "y" || event.shiftKey ? "redo" : "undo").click();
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
    $("command-hint").textContent = state.board.command_needs_workbook ? SAVED_COMMAND : OWN_COMMAND;
  }
  for (const word of document.querySelectorAll("[data-word]")) {
    word.textContent = wordsFor(state.board)[word.dataset.word ? "many" : "one"];
  }
  drawHistory(state);
  $("search").hidden = !state.search;
  showStep();
  if (document.activeElement.key) document.activeElement.scrollIntoView({ block: "nearest" });
  if (state.search && !polling) follow();
};

setUpSheet();
setUpBoard();
$("cancel").onclick = () => act("cancel", {}, "general-error");
$("get-sheet").onclick = () => download("sheet");
$("get-csv").onclick = () => download("sheet?csv");
window.onhashchange = () => (showStep(), scrollTo(0, 0));
window.ondragover = window.ondrop = (event) => event.preventDefault(); // a stray drop would leave the page
for (const id of ["undo", "redo"]) $(id).onclick = () => shared.state[id] && act(id, {}, "general-error");
for (const link of document.querySelectorAll("[data-report]")) {
  link.href = fromThisTab("report");
  link.onclick = (event) => {
    if (!shared.state.search && !shared.state.board.unchecked) return;
    event.preventDefault();
    $("report-error").textContent = shared.state.search ? WAIT : PUT_RIGHT;
  };
}
document.addEventListener("keydown", onHistoryKey);
window.onbeforeunload = (event) => {
  if (shared.state?.unsaved && !shared.stopped) event.preventDefault();
};
$("stopped").oncancel = (event) => event.preventDefault();
$("claim").onclick = () => send("claim", { method: "POST" }, "general-error");
await $("claim").onclick();
setInterval(() => {
  if (shared.unreached) send("state", {}, "general-error");
  else if (!polling && !shared.stopped) fetched("progress", {}, "general-error");
}, WATCH_MS);
