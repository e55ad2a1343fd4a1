// Making elements. Strings only ever become text nodes, so a name cannot become markup.

export const $ = (id) => document.getElementById(id);

export function el(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const list = (items, className = "") =>
  el("ul", { className }, items.map((item) => el("li", {}, item)));

export const counted = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;

// Draw anew, and give the focus back to the element that has the same id as before.
export function keepingFocus(draw) {
  const id = document.activeElement?.id;
  draw();
  if (id && document.activeElement?.id !== id) $(id)?.focus({ preventScroll: true });
}

// Make an element a target for drops of some type.
export function dropTarget(element, type, onDrop) {
  element.ondragover = (event) => {
    if (!event.dataTransfer.types.includes(type)) return;
    event.preventDefault();
    element.classList.add("over");
  };
  element.ondragleave = () => element.classList.remove("over");
  element.ondrop = (event) => {
    event.preventDefault();
    element.classList.remove("over");
    onDrop(event.dataTransfer);
  };
  return element;
}

// Small classes are teams, and are called so everywhere.
export const wordsFor = (board) =>
  board?.word === "team" ? { one: "team", many: "teams", title: "Team" } : { one: "class", many: "classes", title: "Class" };

// The words of a name, without case, accents or punctuation.
export const plainWords = (text) =>
  text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase()
    .replace(/[øłđıßæœ]/g, (letter) => ({ ø: "o", ł: "l", đ: "d", ı: "i", ß: "ss", æ: "ae", œ: "oe" })[letter])
    .replace(/['’]/g, "").split(/[^\p{L}\p{N}]+/u).filter(Boolean);
