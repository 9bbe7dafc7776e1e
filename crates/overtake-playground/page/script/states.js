// The verdict, and the table of final states.

const ROWS_AT_A_TIME = 200;

/** Why a search left something unknown, by its status. */
const LIMITS = {
  bounded: "The bound on loops cut some runs short. A line such as `Unroll=20`, under the test's first line, sets that bound.",
  memory: "The search ran out of memory. The command line can use more.",
};

/** Whether some run hangs, given the states of a model or none. */
const hangs = (states) => states?.hang != null;

/** The class and the words of the verdict. */
function headline({ condition, observation, fault, total, status }) {
  if (fault) return ["trouble", "A run ends in a fault"];
  if (!observation) return ["trouble", "Not known"];
  if (!condition) return ["Sometimes", `${status === "complete" ? "" : "At least "}${counted(total, "final state")}`];
  const words = condition.startsWith("forall")
    ? { Never: "Never holds", Sometimes: "Does not always hold", Always: "Always holds" }
    : { Never: "Cannot happen", Sometimes: "Can happen", Always: "Always happens" };
  return [observation, words[observation]];
}

/** In how many states the proposition holds, as a sentence. */
function share({ total, satisfying, status }) {
  const found = status === "complete" ? "" : " found";
  if (total === 0) return "";
  if (total === 1) return `It ${satisfying ? "holds" : "does not hold"} in the one final state${found}.`;
  return `It holds in ${satisfying ? grouped(satisfying) : "none"} of ${grouped(total)} final states${found}.`;
}

function showBanner(kind, heading, ...rest) {
  byId("verdict").className = kind;
  replace(byId("verdict"), html("h2", {}, heading), rest);
}

/** A run that hangs has no final state, so the verdict alone would hide it. */
function showVerdict(found, showHang) {
  const { name, model, condition, observation, status, flags, hang } = found;
  const [kind, words] = headline(found);
  showBanner(hangs(found) ? "trouble" : kind, [words, hangs(found) && ", but some run hangs", " ", html("span", {}, `${name} in ${model}`, condition && observation && ` · ${observation}`)],
    condition && html("p", {}, html("code", { class: "condition" }, condition), " ",
      html("span", { class: "share" }, share(found))),
    hangs(found) && html("p", {}, `A thread can wait for ever in the loop at line ${hang}. `,
      html("button", { id: "show-hang", type: "button", onclick: showHang }, "See how")),
    LIMITS[status] && html("p", {}, prose(LIMITS[status])),
    flags.length > 0 && html("p", {}, `The model raises ${counted(flags.length, "flag")}: `, html("code", {}, flags.join(", "))));
}

/** What to mark in the test: pairs of a problem, and `error` or `warning`. */
function cautions({ fault, cutoff, hang, warnings }) {
  const hanging = hang !== null && { line: hang, column: 0, message: "some run hangs: a thread waits for ever in this loop" };
  return [[fault, "error"], ...[cutoff, hanging, ...warnings].map((warning) => [warning, "warning"])].filter(([problem]) => problem);
}

/** The states of one or two models. Those in which the proposition holds come first, and then those that differ. */
function stateRows(columns) {
  const rows = new Map();
  columns.forEach(({ states, satisfying, condition }, column) => states.forEach((values, index) => {
    const key = values.join("\t");
    if (!rows.has(key)) rows.set(key, { values, satisfies: Boolean(condition) && index < satisfying, has: columns.map(() => false) });
    rows.get(key).has[column] = true;
  }));
  const rank = ({ satisfies, has }) => 2 * !satisfies + has.every(Boolean);
  return [...rows.values()].sort((one, other) => rank(one) - rank(other));
}

/** Whether a model surely lacks each state that it does not list. */
const listsAll = ({ status, states, total }) => status === "complete" && states.length === total;

/** The cell of one model, where `has` says of each whether it has something. `isSure` if it would have found that. */
const presence = (has, index, isSure) => has[index]
  ? html("td", { class: has.every(Boolean) ? "model" : "model gained" }, "yes")
  : html("td", { class: "model lacks" }, isSure ? "no" : "?");

/**
 * `other` has the states of the model to compare with, once they are known, and `remark` is for below the table.
 * `pick` is given a state as a proposition and, if the click was in the column of a model, whether that is the other.
 */
function showStates(found, other, remark, pick) {
  const { places, total, states } = found;
  const isComparable = other?.places.join() === places.join();
  const columns = isComparable ? [found, other] : [found];
  const rows = places.length > 0 ? stateRows(columns) : [];

  function row({ values, satisfies, has }) {
    const outcome = places.map((place, index) => `${place}=${values[index]}`).join(" /\\ ");
    const radio = html("input", { type: "radio", name: "state", value: outcome, "aria-label": outcome, onchange: () => pick(outcome) });
    const onclick = ({ target }) => target === radio || target.matches(".model") || radio.click();
    const cell = (column, index) => fill(presence(has, index, listsAll(column)),
      { title: `See why in ${column.model}`, onclick: () => pick(outcome, index > 0) }, []);
    return html("tr", { class: satisfies ? "satisfying" : null, onclick },
      html("td", {}, radio),
      values.map((value) => html("td", { class: "value" }, value)),
      isComparable && columns.map(cell),
      html("td", { class: "note" }, satisfies && ["★", html("span", {}, " matches the condition")]));
  }

  const body = html("tbody");
  const more = html("button", { type: "button", onclick: showMore }, "Show more");
  function showMore() {
    body.append(...rows.slice(body.children.length, body.children.length + ROWS_AT_A_TIME).map(row));
    more.hidden = body.children.length === rows.length;
  }
  showMore();

  const heading = html("tr", {},
    html("td"),
    places.map((place) => html("th", { class: "value" }, place)),
    isComparable && columns.map(({ model }) => html("th", { class: "model" }, `in ${model}`)),
    html("td"));
  const hanging = isComparable && columns.some(hangs) && html("tr", { id: "hanging" },
    html("th", { colspan: places.length + 1, scope: "row" }, "some run hangs"),
    columns.map(({ status }, index) => presence(columns.map(hangs), index, status === "complete")),
    html("td"));
  const hasTable = hanging || rows.length > 0;
  const focused = byId("states").contains(document.activeElement) && document.activeElement.value;
  replace(byId("states"), hasTable && [html("table", {}, html("thead", {}, heading, hanging), body), more]);
  [...body.querySelectorAll("input")].find((radio) => radio.value === focused)?.focus({ preventScroll: true });
  replace(byId("states-note"),
    places.length === 0 && "The test observes nothing: give it a condition, or a list of locations. ",
    total === 0 && "No final state was found. ",
    total > states.length && `Only the first ${grouped(states.length)} are listed. `,
    other && !isComparable && `There is nothing to compare with: ${other.model} observes other places.`,
    remark);
}

/** Checks the state that `outcome` is, if it is one. */
function showPicked(outcome) {
  for (const radio of byId("states").querySelectorAll("input")) radio.checked = radio.value === outcome;
}
