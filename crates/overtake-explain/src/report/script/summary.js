// The counts at the top of the page.

function headline() {
  const start = `${counted(tests.length, "test")} in ${counted(runs.length, "run")}.`;
  if (runs.length === 1) return start;
  const having = (difference) => tests.filter((test) => test.difference === difference).length;
  const [verdict, states, unknown] = ["verdict", "states", "unknown"].map(having);
  const found = verdict + states === 0
    ? "No difference was found."
    : `They differ in ${counted(verdict, "verdict")}, and in the final states of ${counted(states, "more test")}.`;
  return `${start} ${found}${unknown ? ` For ${counted(unknown, "test")}, the runs cannot be compared in full.` : ""}`;
}

function carried() {
  const count = sum(tests.map(({ results }) => results.filter((result) => result?.witness).length));
  if (count === 0) return "This report carries no witness.";
  const start = `This report carries ${counted(count, "witness", "witnesses")}`;
  if (count === reachable) return `${start}: one for each result that reaches its test's condition or a fault.`;
  return `${start}, of ${grouped(reachable)} that could be made. They go to the first tests in the table's `
    + `starting order${runs.length > 1 ? ", in which differences come first" : ""}. "With a witness" lists them.`;
}

const tally = (passes) => (results) => results.filter(passes).length;
const figures = [
  ...["Never", "Sometimes", "Always"].map((verdict) => [verdict, tally((result) => result.observation === verdict)]),
  ["Undecided", tally((result) => !result.observation)],
  ["Configurations", (results) => sum(results.map((result) => result.configurations ?? 0)) || null, "minor"],
];

byId("headline").textContent = headline();
byId("carried").textContent = carried();
replace(byId("summary"),
  html("tr", {}, html("th", {}, "Run"), figures.map(([title, , style = ""]) => html("th", { class: `number ${style}` }, title))),
  runs.map((name, run) => {
    const results = tests.map((test) => test.results[run]).filter(Boolean);
    return html("tr", {}, html("td", {}, name),
      figures.map(([, figure, style = ""]) => html("td", { class: `number ${style}` }, grouped(figure(results)))));
  }));
