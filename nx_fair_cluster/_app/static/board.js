// Step 2: a column for each class and a card for each child, moved by dragging or by keyboard.

import { act, shared } from "./api.js";
import { $, counted, dropTarget, el, fill, keepingFocus, list, plainWords, wordsFor } from "./dom.js";
import { asked } from "./sheet.js";

const CARD = "application/x-child";
const MANY_CLASSES = 12; // from here on, cards show less
const BREACHES = {
  apart: "not apart", together: "not together", pinned: "must be elsewhere", not_in: "must not be here", separate: "must not mix",
};

let board, words, people, members, locked, friendless; // of the state that is drawn
let chosen = null; // the key of the child whose details are shown
let justFound = false; // they were chosen by Find, so that typing begins the next name

const classOf = (key) => board.names.indexOf(people.get(key).class);
const titleOf = (name) => (/^\d+$/.test(name) ? `${words.title} ${name}` : name);
const cardOf = (key) => $(`card-${people.get(key).number}`);
const decimal = (value) => value?.toFixed(Math.abs(value) < 10 ? 2 : 1) ?? "–";
const isFlag = (name) => board.report.attributes[name]?.groups.length === 1;
const lock = (keys, on) => act("lock", { people: keys, locked: on }, "board-error");

async function move(person, target) {
  chosen = person;
  if (await act("move", () => ({ person, to: target() }), "board-error")) {
    cardOf(person).scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

function choose(key) {
  [chosen, justFound] = [key, false];
  keepingFocus(drawChoice);
}

function reveal(key) {
  choose(key);
  cardOf(key).focus();
}

function card(person) {
  const { key, values } = person;
  const notes = Object.entries(values).map(([name, value]) => (isFlag(name) ? name : value));
  return el("button",
    {
      id: `card-${person.number}`, className: "card", draggable: true, tabIndex: -1, key,
      onclick: () => choose(key),
      ondragstart: (event) => event.dataTransfer.setData(CARD, key),
    },
    el("bdi", { className: "name" }, person.name),
    board.k < MANY_CLASSES && el("span", { className: "hint" }, notes.join(" · ")),
    locked.has(key) && el("span", { className: "tag" }, "locked"),
    friendless.has(key) && el("span", { className: "tag warn" }, "no friend"),
    board.new.includes(key) && el("span", { className: "tag good" }, "new"),
    person.breaks.map((kind) => el("span", { className: "tag bad" }, BREACHES[kind])),
    el("span", { className: "tag relation" }));
}

function column(name, number) {
  const { attributes, means } = board.report;
  const counts = Object.entries(attributes).flatMap(([attribute, own]) =>
    own.groups.map((group, g) => [isFlag(attribute) ? attribute : group, own.counts[number][g]]));
  const figures = [...counts, ...Object.entries(means).map(([score, own]) => [`mean ${score}`, decimal(own[number])])];
  const section = el("section", { className: "class", ariaLabel: titleOf(name) },
    el("h2", {}, el("bdi", {}, titleOf(name)), el("span", { className: "size" }, members[number].length)),
    el("p", { className: "counts" }, figures.map(([label, value]) => el("span", {}, `${label}: `, el("b", {}, value)))),
    members[number].map(card));
  return dropTarget(section, CARD, (dropped) => {
    const key = dropped.getData(CARD);
    if (people.has(key) && classOf(key) !== number) move(key, () => number);
  });
}

function mention(key, note) {
  const onclick = () => ((location.hash = "board"), setTimeout(() => reveal(key)));
  return [el("button", { className: "link", onclick }, people.get(key).name), note && el("span", { className: "hint" }, ` ${note}`)];
}

function details(person) {
  const where = (key) => (people.get(key).class === person.class ? `same ${words.one}` : titleOf(people.get(key).class));
  const related = (title, keys) =>
    keys.length > 0 && [el("h3", {}, title), list(keys.map((key) => mention(key, where(key))), "plain")];
  const target = el("select", { id: "move-to", ariaLabel: `${words.title} to move to` },
    board.names.map((name) => el("option", { selected: name === person.class }, titleOf(name))));
  const isLocked = locked.has(person.key);
  return [
    el("h2", {}, person.name),
    el("p", { className: "hint" }, Object.entries(person.values).map((pair) => pair.join(": ")).join(" · ")),
    el("p", { className: "row" }, target,
      el("button", { id: "move", onclick: () => move(person.key, () => target.selectedIndex) }, "Move"),
      el("button", { id: "lock", onclick: () => lock([person.key], !isLocked) }, isLocked ? "Unlock" : "Lock")),
    related("Chose", person.choices) || el("p", { className: "hint" }, "Chose nobody."),
    related("Chosen by", board.people.filter((other) => other.choices.includes(person.key)).map((other) => other.key)),
    related("Keep apart from", person.apart),
    related("Keep together with", person.together),
  ];
}

const help = () => [
  el("h2", {}, `Adjust the ${words.many}`),
  el("p", {}, `Click a pupil to see their friends. Drag them to another ${words.one}. Lock those who should stay, and place the rest again.`),
  el("p", { className: "hint" }, "By keyboard: the arrows choose a pupil, Shift with ← or → moves them, L locks, Ctrl+Z undoes and Ctrl+Y redoes."),
];

// Mark the chosen child and those related to them. One card is in the tab order.
function drawChoice() {
  const person = people.get(chosen);
  const relations = [["apart", "keep apart"], ["together", "keep together"], ["choices", "friend"]];
  for (const { key } of board.people) {
    const [kind, text] = relations.find(([kind]) => person?.[kind].includes(key)) ?? ["", ""];
    const element = cardOf(key);
    const className = `card ${key === chosen ? "chosen" : kind}`;
    if (element.className !== className) [element.className, element.lastChild.textContent] = [className, text];
    element.tabIndex = key === (person ?? members.flat()[0]).key ? 0 : -1;
  }
  fill($("child"), person ? details(person) : help());
}

// Nobody is moved until one of these is pressed.
function offer() {
  const button = (action, text) =>
    el("button", { onclick: () => ((location.hash = "board"), act(action, {}, "board-error")) }, text);
  return el("p", { className: "row" }, button("move-few", "Move as few as possible"), button("place-rest", "Start afresh"));
}

export function problems() {
  const { news, sheet } = shared.state;
  const broken = board.missed;
  const box = (className, title, ...content) => el("div", { className }, el("h3", {}, title), content);
  const newcomers = board.new.map((key) => mention(key, titleOf(people.get(key).class)));
  return [
    board.unchecked && box("check bad", `These ${words.many} cannot be checked against the sheet as it is now`,
      el("p", {}, sheet.fault.text), el("p", {}, "Put that right in step 1, or press Undo.")),
    board.undecided.length > 0 && box("check bad", "Is this a rule?", board.undecided.map((own) => asked(own, "board-error"))),
    broken.length > 0 && box("check bad", "Rules that are not met", board.may_be_mended && !board.unchecked && offer(), list(broken)),
    news.length > 0 && box("check news", "What has changed", list(news)),
    newcomers.length > 0 && box("check news", "New, and placed for you", list(newcomers, "plain")),
    friendless.size > 0 && box("check", "With none of their choices",
      !broken.length && board.friendless_bound > 0 &&
        el("p", {}, `Under these rules, no placement can have fewer than ${board.friendless_bound}.`),
      list(board.friendless.map((key) => mention(key, titleOf(people.get(key).class))), "plain")),
    board.to_check.length > 0 && box("check", "To check", list(board.to_check)),
  ];
}

function figures() {
  const broken = board.missed.length;
  const doubts = board.to_check.length;
  const figure = (className, value, text) => el("li", { className }, el("b", {}, value), ` ${text}`);
  if (board.unchecked) return figure("bad", "Not checked", "against the present rules");
  const undecided = board.undecided.length;
  return [
    undecided > 0 && figure("bad", undecided, `${undecided === 1 ? "column" : "columns"} of rules not checked`),
    (broken > 0 || !undecided) && figure(broken ? "bad" : doubts ? "" : "good", broken, `${broken === 1 ? "rule" : "rules"} not met`),
    board.choices > 0 && figure(friendless.size ? "warn" : "good", friendless.size, "without a friend"),
    board.choices > 0 && figure("", board.choices_kept, `of ${counted(board.choices, "choice")} kept`),
    doubts > 0 && figure("warn", doubts, "to check"),
  ];
}

export function drawBoard(state) {
  if (!(board = state.board)) return;
  words = wordsFor(board);
  people = new Map(board.people.map((person, number) => [person.key, Object.assign(person, { number })]));
  members = board.names.map((name) => board.people.filter((person) => person.class === name));
  [locked, friendless] = [new Set(board.locked), new Set(board.friendless)];
  fill($("figures"), figures());
  fill($("columns"), board.names.map(column)).classList.toggle("many", board.k >= MANY_CLASSES);
  fill($("problems"), problems());
  fill($("on-board"), board.people.map(({ name }) => el("option", { value: name })));
  $("place-rest").textContent = locked.size ? `Keep ${locked.size} locked, place the rest again` : "Place everybody again";
  drawChoice();
}

function onCardKey(event) {
  const { key } = event.target;
  if (key === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
  const [across, down] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key] ?? [];
  if (justFound && /^\p{L}$/u.test(event.key)) {
    $("find").value = "";
    return $("find").focus(); // the letter then lands in the box
  }
  if (event.key.toLowerCase() === "l") {
    lock([key], !locked.has(key));
  } else if (across && event.shiftKey) {
    move(key, () => (classOf(key) + across + board.k) % board.k);
  } else if (across || down) {
    const filled = members.filter((own) => own.length);
    const here = filled.indexOf(members[classOf(key)]);
    const there = filled[(here + across + filled.length) % filled.length];
    const row = filled[here].indexOf(people.get(key)) + down;
    reveal(there[Math.max(0, Math.min(row, there.length - 1))].key);
  } else {
    return;
  }
  event.preventDefault();
}

// Those whose names have all of the typed words, in any order. A whole name hides the others.
function matches(text) {
  const typed = plainWords(text);
  const fitting = (fits) => board.people.filter(({ name }) => fits(plainWords(name)));
  const whole = fitting((own) => own.toSorted().join() === typed.toSorted().join());
  return whole.length ? whole : fitting((own) => typed.every((word) => own.some((part) => part.includes(word))));
}

// Looking for the same text again goes on to the next who fits.
function find() {
  const text = $("find").value.trim();
  const found = text ? matches(text) : [];
  $("board-error").textContent = found.length || !text ? "" : `Nobody is called “${text}”.`;
  if (found.length) reveal(found[(found.findIndex(({ key }) => key === chosen) + 1) % found.length].key);
  justFound = found.length > 0;
}

export function setUpBoard() {
  $("columns").onkeydown = onCardKey;
  $("place-rest").onclick = () => act("place-rest", {}, "board-error");
  $("find").onfocus = () => $("find").select();
  $("find").oninput = (event) => event.inputType?.match(/^(insertText|insertFromPaste|insertComp|delete|history)/) || find();
  $("find").onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    find();
  };
}
