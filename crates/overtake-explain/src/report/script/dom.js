// Helpers that build a page. Users' text only ever goes into text nodes. The playground uses this file too.

const byId = (id) => document.getElementById(id);

const numbers = new Intl.NumberFormat("en");
const grouped = (number) => (number == null ? "" : numbers.format(number));
const counted = (count, one, many = `${one}s`) => `${grouped(count)} ${count === 1 ? one : many}`;

/** Sets attributes, or listeners for names that start with `on`, and adds children, which may be nested lists. */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value != null) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child != null && child !== false) node.append(child);
  }
  return node;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

function replace(node, ...children) {
  node.replaceChildren();
  fill(node, {}, children);
}

/** Words in which no line breaks inside an arrow such as `-rf->`. */
const withWholeArrows = (words) => words.split(/(?<= )(-[\w-]+->)/)
  .map((part, index) => (index % 2 ? html("span", { class: "arrow" }, part) : part));

/** A sentence, with what it has in backquotes as code. */
const prose = (text) => text.split("`").map((part, index) => (index % 2 ? html("code", {}, part) : withWholeArrows(part)));

/** Scrolls `box`, and nothing around it, until `node` is in view. */
function reveal(box, node) {
  if (!node) return;
  const [outer, inner] = [box.getBoundingClientRect(), node.getBoundingClientRect()];
  box.scrollTop += Math.min(inner.top - outer.top, 0) + Math.max(inner.bottom - outer.bottom, 0);
}

/** Disables or enables a button. One that has the focus hands it on to `heir` first, so that the keyboard keeps its place. */
function disable(button, isDisabled, heir) {
  if (isDisabled && document.activeElement === button) heir.focus({ preventScroll: true });
  button.disabled = isDisabled;
}
