// The table of tests, to search, filter and sort. It draws a page of rows at a time.

const PAGE = 100;
const DIFFERENCES = { verdict: "verdict", states: "states", unknown: "not known", same: null };
const differs = (test) => test.difference === "verdict" || test.difference === "states";
const isUnfinished = (result) => result && result.status !== "complete";

const filters = [
  ["All tests", () => true],
  ["Runs differ", differs],
  ["Verdicts differ", (test) => test.difference === "verdict"],
  ["With a witness", hasWitness],
  ["Some run hangs", (test) => test.results.some((result) => result?.hangs)],
  ["With a warning", (test) => test.results.some((result) => result?.warnings)],
  ["Cut short or in error", (test) => test.results.some(isUnfinished)],
  ...runs.flatMap((name, run) => ["Never", "Sometimes", "Always"].map((verdict) =>
    [`${verdict} in ${name}`, (test) => test.results[run]?.observation === verdict])),
].filter(([, passes]) => tests.some(passes));

const entries = tests.map((test, number) => ({ test, number, words: `${test.name} ${test.path ?? ""}`.toLowerCase() }));
const namesakes = new Map();
tests.forEach(({ name }) => namesakes.set(name, namesakes.has(name)));

function nameCell({ test, number }) {
  return [
    html("a", { href: `#${number}` }, test.name),
    namesakes.get(test.name) && test.path && html("div", { class: "note" }, test.path),
  ];
}

function differenceCell({ test }) {
  const word = DIFFERENCES[test.difference];
  return word && html("span", { class: "badge difference" }, word);
}

const numberColumn = (title, key) => ({ title, style: "number minor", key, cell: (entry) => grouped(key(entry)) });
const columns = [
  { title: "Test", key: ({ test }) => test.name, cell: nameCell },
  runs.length > 1 && {
    title: "Differs in", style: "minor", cell: differenceCell,
    key: ({ test }) => Object.keys(DIFFERENCES).indexOf(test.difference),
  },
  { title: "Witness", style: "minor", key: ({ test }) => Number(!hasWitness(test)), cell: ({ test }) => hasWitness(test) && "yes" },
  ...runs.flatMap((name, run) => [
    {
      title: name, style: "first", cell: ({ test }) => badges(test.results[run]),
      key: ({ test }) => test.results[run]?.observation ?? test.results[run]?.status,
    },
    numberColumn("States", ({ test }) => stateCount(test.results[run])),
    numberColumn("Configurations", ({ test }) => test.results[run]?.configurations),
  ]),
].filter(Boolean);

const [head, body] = byId("tests").children;
let matching = [];

function showMore() {
  const row = (entry) => html("tr", {}, columns.map(({ style, cell }) => html("td", { class: style }, cell(entry))));
  fill(body, {}, matching.slice(body.rows.length, body.rows.length + PAGE).map(row));
  byId("more").hidden = body.rows.length === matching.length;
}

/** Every word of the search must occur. A test whose name is the whole search comes first. */
function refresh() {
  const search = byId("search").value.trim().toLowerCase();
  const words = search.split(/\s+/);
  const passes = filters[byId("filter").selectedIndex][1];
  const isNamed = ({ test }) => test.name.toLowerCase() === search;
  matching = entries.filter((entry) => passes(entry.test) && words.every((word) => entry.words.includes(word)));
  matching = [...matching.filter(isNamed), ...matching.filter((entry) => !isNamed(entry))];
  byId("matches").textContent = `${grouped(matching.length)} of ${counted(tests.length, "test")}`;
  body.replaceChildren();
  showMore();
}

/** Numbers go from the largest down at first. What is not known stays last. */
function sortBy({ key, style }, heading) {
  const before = heading.ariaSort ?? (style?.includes("number") ? "ascending" : "descending");
  const sign = before === "ascending" ? -1 : 1;
  head.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  entries.forEach((entry) => { entry.key = key(entry); });
  entries.sort(({ key: one }, { key: other }) => (one == null) - (other == null) || sign * ((one > other) - (one < other)));
  refresh();
}

replace(head, html("tr", {}, columns.map((column) => {
  const button = html("button", { type: "button", onclick: () => sortBy(column, button.parentNode) }, column.title);
  return html("th", { class: column.style }, button);
})));
replace(byId("filter"), filters.map(([title]) => html("option", {}, title)));
byId("search").addEventListener("input", refresh);
byId("filter").addEventListener("change", refresh);
byId("more").addEventListener("click", showMore);
refresh();

