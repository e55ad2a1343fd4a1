// Step 1: the files, each column's role, the names that matched nobody, and the classes wanted.

import { act, fetched, send, shared } from "./api.js";
import { $, counted, dropTarget, el, fill, list, wordsFor } from "./dom.js";

const ROLES = {
  name: ["Name", "The pupil’s own name. A first name and a surname may have a column each."],
  friend: ["Friend", "Pupils whom this pupil chose. As many as possible get at least one of them."],
  even: ["Even out", "Each value, such as girls or a support plan, is spread evenly."],
  score: ["Score", "A number whose mean is kept close to that of the whole list."],
  apart: ["Keep apart", "Pupils who must not be with this pupil."],
  together: ["Keep together", "Pupils who must be with this pupil."],
  pin: ["Must be in", "Where this pupil must go, by the names that you give below."],
  not_in: ["Not in", "Where this pupil must not go."],
  separate: ["Never mix", "Pupils with different values are never put together."],
  unused: ["Unused", "The column stays in your workbook, and has no effect."],
  // This replaces the board, so it comes last, where the arrow keys need not pass it.
  start: ["Carry on from", "Where each pupil is already. The board starts from there."],
};
const FOUND_ONLY = {
  id: ["Id", "A number or an address that tells pupils apart."],
  time: ["Time of answer", "When a form was sent. A pupil’s last answer counts."],
};
const EXAMPLES = { k: "4", classes: "Oak, Ash, Elm", size: "28", capacity: "Otter 8, Heron 6" };
const ONE_FILE = "Nothing was opened, as several files were dropped together. Drop the class list on its own, and then a form’s answers on the second box.";

let drawnClasses = "";

async function upload(slot, files) {
  const [file] = files;
  const most = shared.state.most_bytes;
  if (files.length > 1) {
    $("file-error").textContent = ONE_FILE;
  } else if (file?.size > most) {
    $("file-error").textContent = `${file.name} is larger than ${most / 1e6} MB. Save a copy without pictures.`;
  } else if (file) {
    const body = await file.arrayBuffer().catch(() => null);
    if (body) send(`upload/${slot}?${new URLSearchParams({ name: file.name })}`, { method: "POST", body }, "file-error");
    else $("file-error").textContent = `${file.name} cannot be read. If it is a folder, open it, and drop the file that is in it.`;
  }
}

function roleSelect({ heading, role, found }, number) {
  const roles = { ...(FOUND_ONLY[found] && { [found]: FOUND_ONLY[found] }), ...ROLES };
  const select = el(
    "select",
    { id: `role-${number}`, className: role, ariaLabel: `Role of ${heading}`, title: roles[role][1] },
    Object.entries(roles).map(([value, [text]]) => el("option", { value, selected: value === role }, text)),
  );
  select.onchange = () => act("role", { heading, role: select.value }, "roles-error");
  return select;
}

// One of the server's questions, with a button for each answer.
export function asked({ text, answers, details }, errorId) {
  const button = ({ label, action, values }) => el("button", { onclick: () => act(action, values, errorId) }, label);
  if (!details.length) return el("p", { className: "row" }, el("span", {}, text), answers.map(button));
  return [el("p", {}, text), list(details), el("p", { className: "row" }, answers.map(button))];
}

// A question about the last step covers the page until it is answered. Gives whether one just was.
function drawQuestion(open) {
  const wasOpen = $("question").open;
  fill($("file-question"), open && asked(open, "file-error"));
  if (!open) $("question").close();
  else if (!wasOpen) $("question").showModal();
  else $("question").querySelector("button").focus();
  return wasOpen && !open;
}

async function drawUnderstood() {
  const typed = () => `${new URLSearchParams({ by: $("classes-by").value, text: $("classes-text").value })}`;
  const sent = typed();
  const text = await (await fetched(`understood?${sent}`, {}, "make-error"))?.json();
  if (sent === typed()) $("classes-understood").textContent = text ?? "";
}

function drawTabs(sheet) {
  const option = (value, text) => el("option", { value, selected: value === sheet.tab }, text);
  $("tabs").hidden = sheet.tabs.length < 2;
  fill($("tab"), option("", "Let the program choose"), sheet.tabs.map(({ title, taken_for }) => option(title, `${title} (${taken_for})`)));
}

function preview(columns) {
  const row = (tag, content) =>
    el("tr", {}, columns.map((column, number) => el(tag, { className: column.role }, content(column, number))));
  return [
    el("thead", {}, row("td", roleSelect), row("th", (column) => column.heading)),
    el("tbody", {}, columns[0]?.cells.map((_, line) => row("td", (column) => column.cells[line]))),
  ];
}

function question({ where, row, name, person, column, candidates, times }, number) {
  const correct = (meant) => act("correct", { where, name, meant }, "names-error");
  const other = el("input", { placeholder: "Somebody else", ariaLabel: `Who is ${name}?`, size: 16 });
  other.setAttribute("list", "everybody");
  other.onchange = () => other.value.trim() && correct(other.value);
  const answer = (meant, place) =>
    el("button", { id: `name-${number}-${place}`, onclick: () => correct(meant) }, meant ?? "Nobody");
  return el("li", {},
    el("p", {}, el("b", {}, `“${name}”`), ` in row ${row}`, column && `, ${column}`, person && `, written by ${person}`,
      times > 1 && `, and ${counted(times - 1, "more time")}`),
    el("p", { className: "row" }, [...candidates, null].map(answer), other));
}

function corrected({ where, name, meant }) {
  const onclick = () => act("uncorrect", { where, name }, "names-error");
  const scope = { string: `, as ${where} wrote it,`, number: ` in row ${where}` }[typeof where] ?? "";
  return el("li", { className: "row" },
    el("span", {}, `✓ “${name}”${scope} is ${meant ?? "nobody"}.`), el("button", { onclick }, "Change"));
}

function drawClassesHint() {
  const { board } = shared.state;
  $("classes-text").placeholder = `such as ${EXAMPLES[$("classes-by").value]}`;
  $("make").textContent = board ? `Carry on from these ${wordsFor(board).many}` : "Make the classes";
}

function saveClasses() {
  const values = { by: $("classes-by").value, text: $("classes-text").value, uneven: $("uneven").checked };
  drawnClasses = JSON.stringify(values);
  drawClassesHint();
  return act("classes", values, "make-error");
}

export function drawSheet({ sheet, question: aboutStep, news }) {
  const invitation = "Drop an Excel workbook or CSV file here, or click to choose one";
  for (const slot of ["people", "answers"]) {
    $(`${slot}-name`).textContent = sheet?.files[slot] || invitation;
    $(`drop-${slot}`).classList.toggle("filled", Boolean(sheet?.files[slot]));
  }
  $("no-answers").hidden = !sheet?.files.answers;
  $("drop-answers").hidden = $("reading").hidden = !sheet;
  $("sample").hidden = Boolean(sheet);
  const answered = drawQuestion(aboutStep);
  fill($("sheet-news"), news.length > 0 && [el("h3", {}, "What has changed"), list(news)]);
  drawTabs(sheet ?? { tabs: [] });
  if (!sheet) return;
  $("reading-hint").textContent =
    `${counted(sheet.people.length, "pupil")}. These are the first rows. Check the role above each column.`;
  fill($("preview"), preview(sheet.columns));
  if (sheet.fault) $(sheet.fault.place === "classes" ? "make-error" : "roles-error").textContent = sheet.fault.text;
  $("no-friends").hidden = !sheet.fault?.may_skip_friends;
  fill($("column-questions"), sheet.questions.map((own) => asked(own, "roles-error")));
  fill($("sheet-check"), sheet.to_check.length > 0 && [el("h3", {}, "To check"), list(sheet.to_check)]);
  $("names-section").hidden = !sheet.unmatched.length && !sheet.corrected.length;
  fill($("unmatched"), sheet.unmatched.map(question), sheet.corrected.map(corrected));
  fill($("everybody"), sheet.people.map((value) => el("option", { value })));
  const isTyping = aboutStep || (!answered && $("classes").contains(document.activeElement));
  if (drawnClasses !== JSON.stringify(sheet.classes) && !isTyping) {
    drawnClasses = JSON.stringify(sheet.classes);
    ({ by: $("classes-by").value, text: $("classes-text").value, uneven: $("uneven").checked } = sheet.classes);
    drawUnderstood();
  }
  drawClassesHint();
}

export function setUpSheet() {
  for (const slot of ["people", "answers"]) {
    dropTarget($(`drop-${slot}`), "Files", (dropped) => upload(slot, dropped.files));
    $(slot).onchange = () => {
      upload(slot, [...$(slot).files]);
      $(slot).value = ""; // so that a corrected file of the same name can be chosen again
    };
  }
  fill($("roles"), Object.values(ROLES).map(([title, line]) => el("div", {}, el("dt", {}, title), el("dd", {}, line))));
  $("tab").onchange = () => act("tab", { tab: $("tab").value }, "file-error");
  $("no-friends").onclick = () => act("no-friends", {}, "roles-error");
  $("sample").onclick = () => act("sample", {}, "file-error");
  $("no-answers").onclick = () => act("no-answers", {}, "file-error");
  $("classes").onchange = saveClasses;
  $("classes").oninput = drawUnderstood;
  $("question").oncancel = (event) => (event.preventDefault(), act("dismiss", {}, "general-error"));
  $("classes").onsubmit = async (event) => {
    event.preventDefault();
    if (!(await saveClasses()) || shared.state.question || shared.state.sheet.fault?.place === "classes") return;
    if (shared.state.board && !shared.state.sheet.fault) location.hash = "board";
    else act("make", {}, "make-error");
  };
}
