// The final states of one test, with a column for each run.

const MOST_STATES = 1000;

/** The states that one run has and another rules out come first, and then those that satisfy the proposition. */
function statesTable({ places, states, satisfying, results }) {
  const satisfies = new Set(satisfying);
  const isRuledOut = (index) => results.some((result) => result?.has[index] === "0" && !result.is_partial);
  const rank = (index) => 2 * !isRuledOut(index) + !satisfies.has(index);
  const order = [...states.keys()].sort((one, other) => rank(one) - rank(other));
  const columns = runs.length > 1 ? [...runs.keys()].filter((run) => results[run]) : [];
  const mark = (index, { has, is_partial }) => has[index] === "1"
    ? html("td", { class: isRuledOut(index) ? "gained" : null }, "yes")
    : html("td", { class: "lacks" }, is_partial ? "not known" : "no");
  const row = (index) => html("tr", { class: satisfies.has(index) ? "satisfying" : null },
    columns.map((run) => mark(index, results[run])),
    places.length > 0 && states[index].split("\t").map((value) => html("td", {}, value)));
  const heading = html("tr", {}, [...columns.map((run) => runs[run]), ...places].map((name) => html("th", {}, name)));
  const mayBeMore = results.every((result) => !result || result.is_partial);
  return html("div", {},
    html("h3", {}, counted(states.length, "final state"), mayBeMore && " found"),
    html("div", { id: "states", class: "scroll" }, html("table", {}, heading, order.slice(0, MOST_STATES).map(row))),
    html("p", { class: "note" },
      satisfies.size > 0 && "The proposition holds in the blue rows. ",
      results.some((result) => result?.is_partial)
        && "A search that was cut short, a log from hardware or a run that observes other places rules nothing out. ",
      states.length > MOST_STATES && `The first ${grouped(MOST_STATES)} are shown.`));
}

