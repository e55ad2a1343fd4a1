// Step 1: the files, each column's role, the names that matched nobody, and the classes wanted.

import { act, send, shared } from "./api.js";
import { $, counted, dropTarget, el, fill, list } from "./dom.js";

const ROLES = {
  name: "Name", friend: "Friend", even: "Even out", score: "Score", apart: "Keep apart",
  together: "Keep together", pin: "Must be in", not_in: "Not in", separate: "Never mix",
  start: "Saved class", unused: "Unused",
};
const FOUND_ONLY = { id: "Id", time: "Time of answer" };
const EXAMPLES = { k: "4", classes: "Oak, Ash, Elm", size: "28", capacity: "Otter 8, Heron 6" };
const RESUMED = "The sheet keeps its classes, but not the roles or a form’s answers. See that they are as before.";

let lastList = null; // the file, to read again under another tab
let drawnClasses = "";

function upload(slot, file) {
  if (!file) return;
  if (file.size > shared.state.most_bytes) {
    const most = shared.state.most_bytes / 1e6;
    $("file-error").textContent = `${file.name} is larger than ${most} MB. Save a copy without pictures.`;
    return;
  }
  if (slot === "people") lastList = file;
  const query = new URLSearchParams({ name: file.name, tab: $("tab").value.trim() });
  send(`upload/${slot}?${query}`, { method: "POST", body: file }, "file-error");
}

function roleSelect({ heading, role, found }, number) {
  const roles = { ...ROLES, ...(FOUND_ONLY[found] && { [found]: FOUND_ONLY[found] }) };
  const select = el(
    "select",
    { id: `role-${number}`, className: role, ariaLabel: `Role of ${heading}` },
    Object.entries(roles).map(([value, text]) => el("option", { value, selected: value === role }, text)),
  );
  select.onchange = () => act("role", { heading, role: select.value }, "roles-error");
  return select;
}

function preview(columns) {
  const row = (tag, content) =>
    el("tr", {}, columns.map((column, number) => el(tag, { className: column.role }, content(column, number))));
  return [
    el("thead", {}, row("td", roleSelect), row("th", (column) => column.heading)),
    el("tbody", {}, columns[0]?.cells.map((_, line) => row("td", (column) => column.cells[line]))),
  ];
}

function question({ row, name, person, column, candidates }, number) {
  const correct = (meant) => act("correct", { row, name, meant }, "names-error");
  const other = el("input", { placeholder: "Somebody else", ariaLabel: `Who is ${name}?`, size: 16 });
  other.setAttribute("list", "everybody");
  other.onchange = () => other.value.trim() && correct(other.value);
  const answer = (meant, place) =>
    el("button", { id: `name-${number}-${place}`, onclick: () => correct(meant) }, meant ?? "Nobody");
  return el("li", {},
    el("p", {}, el("b", {}, `“${name}”`), ` in row ${row}`, column && `, ${column}`, person && `, written by ${person}`),
    el("p", { className: "row" }, [...candidates, null].map(answer), other));
}

function corrected({ row, name, meant }) {
  const onclick = () => act("uncorrect", { row, name }, "names-error");
  return el("li", { className: "row" },
    el("span", {}, `✓ “${name}” in row ${row} is ${meant ?? "nobody"}.`), el("button", { onclick }, "Change"));
}

function drawClassesHint() {
  $("classes-text").hidden = $("classes-by").value === "start";
  $("classes-text").placeholder = `such as ${EXAMPLES[$("classes-by").value]}`;
  $("make").textContent = $("classes-by").value === "start" ? "Carry on from these classes" : "Make the classes";
}

function saveClasses() {
  const values = { by: $("classes-by").value, text: $("classes-text").value, uneven: $("uneven").checked };
  drawnClasses = JSON.stringify(values);
  drawClassesHint();
  return act("classes", values, "make-error");
}

export function drawSheet({ sheet }) {
  const invitation = "Drop an Excel workbook or CSV file here, or click to choose one";
  for (const slot of ["people", "answers"]) {
    $(`${slot}-name`).textContent = sheet?.files[slot] || invitation;
    $(`drop-${slot}`).classList.toggle("filled", Boolean(sheet?.files[slot]));
  }
  $("no-answers").hidden = !sheet?.files.answers;
  $("drop-answers").hidden = $("reading").hidden = !sheet;
  $("sample").hidden = Boolean(sheet);
  if (!sheet) return;
  $("reading-hint").textContent =
    `${counted(sheet.people.length, "person", "people")}. These are the first rows. Check the role above each column.`;
  fill($("preview"), preview(sheet.columns));
  $("roles-error").textContent = sheet.fault ?? "";
  $("no-friends").hidden = !sheet.may_skip_friends;
  const doubts = [...sheet.to_check, ...(sheet.classes.by === "start" ? [RESUMED] : [])];
  fill($("sheet-check"), doubts.length > 0 && [el("h3", {}, "To check"), list(doubts)]);
  $("names-section").hidden = !sheet.unmatched.length && !sheet.corrected.length;
  fill($("unmatched"), sheet.unmatched.map(question), sheet.corrected.map(corrected));
  fill($("everybody"), sheet.people.map((value) => el("option", { value })));
  $("classes-by").lastElementChild.hidden = $("classes-by").lastElementChild.disabled =
    !sheet.columns.some((column) => column.role === "start");
  if (drawnClasses !== JSON.stringify(sheet.classes) && !$("classes").contains(document.activeElement)) {
    drawnClasses = JSON.stringify(sheet.classes);
    ({ by: $("classes-by").value, text: $("classes-text").value, uneven: $("uneven").checked } = sheet.classes);
  }
  drawClassesHint();
}

export function setUpSheet() {
  for (const slot of ["people", "answers"]) {
    dropTarget($(`drop-${slot}`), "Files", (dropped) => upload(slot, dropped.files[0]));
    $(slot).onchange = () => {
      upload(slot, $(slot).files[0]);
      $(slot).value = ""; // so that a corrected file of the same name can be chosen again
    };
  }
  $("tab").onchange = () =>
    lastList ? upload("people", lastList) : act("tab", { tab: $("tab").value.trim() }, "file-error");
  $("no-friends").onclick = () => act("no-friends", {}, "roles-error");
  $("sample").onclick = () => act("sample", {}, "file-error");
  $("no-answers").onclick = () => act("no-answers", {}, "file-error");
  $("classes").onchange = saveClasses;
  $("classes").onsubmit = async (event) => {
    event.preventDefault();
    if (await saveClasses()) act("make", {}, "make-error");
  };
}
