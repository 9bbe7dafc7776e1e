// The counts at the top of the page.

const having = (passes) => tests.filter(passes).length;

/** Words that, when clicked, list the tests that they count. */
function filterLink(filter, words) {
  function list(event) {
    event.preventDefault();
    [byId("search").value, byId("filter").value] = ["", filter];
    keepInAddress();
    byId("search").scrollIntoView();
  }
  return html("a", { href: `?filter=${filter}`, onclick: list }, words);
}

/** `check` counts results, and so counts a test once for each model. */
function changeCount(change) {
  const count = having(hasChange(change));
  const results = sum(tests.map(({ changes = [] }) => changes.filter((own) => own === change).length));
  const words = `${grouped(count)} ${CHANGES[change]}`;
  return [count > 0 ? filterLink(change, words) : words, results > count && ` (${counted(results, "result")})`];
}

function sinceBaseline() {
  const contradicted = tests.some(hasChange("contradicted")) && [" Against hardware: ", changeCount("contradicted"), "."];
  const kinds = ["changed", "new", "gone"];
  if (!kinds.some((change) => tests.some(hasChange(change)))) return [hasBaseline && " None has changed, is new or is gone.", contradicted];
  return [html("strong", {}, kinds.map((change, index) => [index > 0 ? ", " : " ", changeCount(change)]), "."), contradicted];
}

function betweenRuns() {
  if (runs.length < 2) return null;
  const [verdict, states, hangs, flags, unknown] =
    Object.keys(DIFFERENCES).map((difference) => having((test) => test.difference === difference));
  const found = [
    verdict > 0 && counted(verdict, "verdict"),
    states > 0 && `the final states of ${counted(states, verdict > 0 ? "more test" : "test")}`,
    hangs > 0 && `the hangs of ${counted(hangs, "test")}`,
    flags > 0 && `the flags of ${counted(flags, "test")}`,
  ].filter(Boolean);
  return [
    found.length > 0 && [" ", filterLink("differ", "The runs differ"), ` in ${found.join(", and in ")}.`],
    found.length === 0 && !tests.some((test) => test.changes) && " No difference was found.",
    unknown > 0 && ` For ${counted(unknown, "test")}, the runs cannot be compared in full.`,
  ];
}

function headline() {
  const undecided = having((test) => test.results.some(isUndecided));
  return [
    runs.length > 0 ? `${counted(tests.length, "test")} in ${counted(runs.length, "run")}.` : `The sizes of ${counted(tests.length, "test")}.`,
    sinceBaseline(),
    betweenRuns(),
    undecided > 0 && [" ", filterLink("unfinished", `${counted(undecided, "test is", "tests are")} cut short or in error`), "."],
  ];
}

function carried() {
  const count = sum(tests.map(({ results }) => results.filter((result) => result?.witness).length));
  const isFull = tests.some(inSomeRun((result) => result.left_out === "too_many"));
  const more = isFull ? " Pictures go to the first tests in the table's starting order, and `overtake report --witnesses N` allows more." : "";
  if (count === 0) return `This report carries no witness.${more}`;
  const start = `This report carries ${counted(count, "witness", "witnesses")}`;
  if (count === reachable) return `${start}: one for each result that reaches its test's condition or a fault.${more}`;
  return `${start}, of ${grouped(reachable)} that could be made.${more}`;
}

/** Each row has a name, and the things that the `figures` are worked out from. */
function summaryTable(heading, rows, figures) {
  return rows.length > 0 && [
    html("tr", {}, html("th", {}, heading), figures.map(([title, , style = ""]) => html("th", { class: `number ${style}` }, title))),
    rows.map(([name, things]) => html("tr", {}, html("td", {}, name),
      figures.map(([, figure, style = ""]) => html("td", { class: `number ${style}` }, grouped(figure(things.filter(Boolean))))))),
  ];
}

const tally = (passes) => (results) => results.filter(passes).length;
const exactCounts = (sizes) => sizes.filter((size) => !isUnfinished(size)).map(({ count }) => BigInt(count));
const ranked = (share) => (sizes) => {
  const counts = exactCounts(sizes).sort((one, other) => (one > other) - (one < other));
  return counts[Math.floor((counts.length - 1) * share)];
};

replace(byId("headline"), headline());
replace(byId("carried"), runs.length > 0 && prose(carried()));
replace(byId("summary"), summaryTable("Run", runs.map((name, run) => [name, tests.map(({ results }) => results[run])]), [
  ...["Never", "Sometimes", "Always"].map((verdict) => [verdict, tally((result) => result.observation === verdict)]),
  ...(tests.some(({ results }) => results.some((result) => result?.faults)) ? [["No fault", tally(hasNoFault)], ["Fault", tally(hasFault)]] : []),
  ["Undecided", tally((result) => !result.observation && !hasFault(result) && !hasNoFault(result))],
]));
replace(byId("totals"), summaryTable("Count", series.map(({ name }, index) => [name, tests.map(({ sizes }) => sizes[index])]), [
  ["Exact", (sizes) => exactCounts(sizes).length],
  ["Median", ranked(0.5)],
  ["Largest", ranked(1)],
  ["Total", (sizes) => exactCounts(sizes).reduce((total, count) => total + count, 0n), "minor"],
]));
followAddress();
