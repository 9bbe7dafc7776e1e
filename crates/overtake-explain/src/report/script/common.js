// The data, and what all parts of the report show of it.

const { runs, tests, reachable } = JSON.parse(byId("data").textContent);

const sum = (values) => values.reduce((total, value) => total + value, 0);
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

