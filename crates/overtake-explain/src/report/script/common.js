// The data, and helpers that build the page. Users' text only ever goes into text nodes.

const byId = (id) => document.getElementById(id);
const { runs, tests, reachable } = JSON.parse(byId("data").textContent);

const numbers = new Intl.NumberFormat("en");
const grouped = (number) => (number == null ? "" : numbers.format(number));
const counted = (count, one, many = `${one}s`) => `${grouped(count)} ${count === 1 ? one : many}`;
const sum = (values) => values.reduce((total, value) => total + value, 0);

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

const hasWitness = (test) => test.results.some((result) => result?.witness);
const stateCount = (result) => result && result.has.replaceAll("0", "").length;

/** The verdict, the status unless the search was complete, and any hang or warning. */
function badges(result) {
  if (!result) return html("span", { class: "note" }, "absent");
  const { observation, status, hangs, warnings } = result;
  return [
    observation && html("span", { class: `badge ${observation}` }, observation),
    status !== "complete" && [" ", html("span", { class: "badge" }, status)],
    hangs && [" ", html("span", { class: "badge difference" }, "hangs")],
    warnings && [" ", html("span", { class: "badge difference" }, "warning")],
  ];
}

