// The table of tests, to search, filter and sort. It draws a page of rows at a time.
// The search and the filter are kept in the address, as in `?search=MP&filter=changed`.

const PAGE = 100;
const DIFFERENCES = { verdict: "verdict", states: "states", hangs: "hangs", flags: "flags", unknown: "not known", same: null };
const differs = (test) => test.difference !== "unknown" && test.difference !== "same";
const hasChange = (change) => (test) => test.changes?.includes(change);
const inSomeRun = (passes) => (test) => test.results.some((result) => result && passes(result));
const isUnfinished = (result) => result && result.status !== "complete";

/** Each has its word in the address, its title and its tests. One that would list none is not offered. */
const filters = [
  ["", "All tests", () => true],
  ["unexpected", "Changed, new or gone", (test) => test.changes],
  ["changed", "Changed", hasChange("changed")],
  ["new", "New", hasChange("new")],
  ["gone", "Gone", hasChange("gone")],
  ["contradicted", "Seen, but forbidden", hasChange("contradicted")],
  ["differ", "Runs differ", differs],
  ["verdict", "Verdicts differ", (test) => test.difference === "verdict"],
  ["witness", "With a witness", hasWitness],
  ["hangs", "Some run hangs", inSomeRun((result) => result.hangs)],
  ["flags", "With a flag", inSomeRun((result) => result.flags)],
  ["warning", "With a warning", inSomeRun((result) => result.warnings)],
  ["unfinished", "Cut short or in error", (test) => test.results.some(isUnfinished) || test.sizes?.some(isUnfinished)],
  ...runs.flatMap((name, run) => ["Never", "Sometimes", "Always"].map((verdict) =>
    [`${verdict} in ${name}`, `${verdict} in ${name}`, (test) => test.results[run]?.observation === verdict])),
].map(([word, title, passes]) => ({ word, title, passes }));

const entries = tests.map((test) => ({ test, words: `${test.name} ${test.path ?? ""}`.toLowerCase() }));

function nameCell({ test }) {
  return [
    html("a", { href: addressOf(test) }, test.name), " ",
    changeBadges(test),
    !test.changes && differs(test) && remarkable("differs", "narrow"),
    namesakes.get(test.name) && test.path && html("div", { class: "note" }, test.path),
    test.gists?.map((gist) => html("div", { class: "note gist" }, prose(gist))),
  ];
}

const numberColumn = (title, key) => ({ title, style: "number minor", key, cell: (entry) => grouped(key(entry)) });
const columns = [
  { title: "Test", key: ({ test }) => test.name, cell: nameCell },
  runs.length > 1 && {
    title: "Differs in", style: "minor",
    cell: ({ test }) => DIFFERENCES[test.difference] && remarkable(DIFFERENCES[test.difference]),
    key: ({ test }) => Object.keys(DIFFERENCES).indexOf(test.difference),
  },
  runs.length > 0
    && { title: "Witness", style: "minor", key: ({ test }) => Number(!hasWitness(test)), cell: ({ test }) => hasWitness(test) && "yes" },
  ...runs.flatMap((name, run) => [
    {
      title: name, style: "first",
      cell: ({ test: { results: { [run]: result } } }) =>
        [badges(result), isMixed[run] && result?.model && [" ", html("span", { class: "note" }, result.model)]],
      key: ({ test }) => test.results[run]?.observation ?? test.results[run]?.status,
    },
    numberColumn("States", ({ test }) => stateCount(test.results[run])),
    series.length === 0 && tests.some(({ results }) => results[run]?.configurations)
      && numberColumn("Configurations", ({ test }) => test.results[run]?.configurations),
  ]),
  ...series.map(({ name }, index) => ({
    title: name, style: `number size ${runs.length > 0 ? "minor" : ""}`, cell: ({ test }) => sizeText(test.sizes[index]),
    key: ({ test: { sizes: { [index]: size } } }) => (size && size.status !== "error" ? BigInt(size.count) : null),
  })),
].filter(Boolean);

const [head, body] = byId("tests").children;
let matching = [];

function showMore() {
  const row = (entry) => html("tr", {}, columns.map(({ style, cell }) => html("td", { class: style }, cell(entry))));
  fill(body, {}, matching.slice(body.rows.length, body.rows.length + PAGE).map(row));
  byId("more").hidden = body.rows.length === matching.length;
}

/** A word with `*` or `?` must fit the whole name, as after `--name`. Any other must occur in the name or the path. */
function wordTest(word) {
  const lowerCase = word.toLowerCase();
  if (!/[*?]/.test(word)) return (entry) => entry.words.includes(lowerCase);
  const literal = word.replace(/[\\^$.+()[\]{}|/]/g, "\\$&");
  const pattern = new RegExp(`^${literal.replaceAll("?", ".").replace(/\*+/g, ".*")}$`, "su");
  return (entry) => pattern.test(entry.test.name);
}

/** Every word of the search must fit. A test whose name is the whole search comes first. */
function refresh() {
  const search = byId("search").value.trim();
  const words = search.split(/\s+/).map(wordTest);
  const { passes } = filters.find(({ word }) => word === byId("filter").value);
  const isNamed = ({ test }) => test.name.toLowerCase() === search.toLowerCase();
  matching = entries.filter((entry) => passes(entry.test) && words.every((fits) => fits(entry)));
  matching = [...matching.filter(isNamed), ...matching.filter((entry) => !isNamed(entry))];
  byId("matches").textContent = `${grouped(matching.length)} of ${counted(tests.length, "test")}`;
  body.replaceChildren();
  showMore();
}

function keepInAddress() {
  refresh();
  const address = new URL(location.href);
  for (const key of ["search", "filter"]) {
    if (byId(key).value) address.searchParams.set(key, byId(key).value);
    else address.searchParams.delete(key);
  }
  history.replaceState(null, "", address);
}

/** A filter that the address names is offered even if it lists nothing: that none has changed is an answer. */
function takeFromAddress() {
  const [search, filter] = ["search", "filter"].map((key) => new URLSearchParams(location.search).get(key) ?? "");
  if (byId("filter").length > 0 && search === byId("search").value && filter === byId("filter").value) return;
  const offered = filters.filter(({ word, passes }) => word === filter || tests.some(passes));
  replace(byId("filter"), offered.map(({ word, title }) => html("option", { value: word, selected: word === filter ? "" : null }, title)));
  byId("search").value = search;
  refresh();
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
byId("search").addEventListener("input", keepInAddress);
byId("search").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  body.querySelector("a")?.click();
});
byId("filter").addEventListener("change", keepInAddress);
byId("more").addEventListener("click", showMore);
addEventListener("popstate", takeFromAddress);
takeFromAddress();

