// The data, and what all parts of the report show of it.

const { runs, series, has_baseline: hasBaseline, tests, reachable } = JSON.parse(byId("data").textContent);

const sum = (values) => values.reduce((total, value) => total + value, 0);
const hasWitness = (test) => test.results.some((result) => result?.witness);
const stateCount = (result) => result && result.has.replaceAll("0", "").length;
const hasFault = (result) => result.faults?.length > 0;
const hasNoFault = (result) => Boolean(result.faults) && result.status === "complete";
const isUndecided = (result) => result && !["complete", "settled"].includes(result.status);

/** For each run, whether its tests are in several models, as those of several architectures are. */
const isMixed = runs.map((_, run) => new Set(tests.map(({ results }) => results[run]?.model).filter(Boolean)).size > 1);

/** Each name, with whether several tests have it. */
const namesakes = new Map();
tests.forEach(({ name }) => namesakes.set(name, namesakes.has(name)));

const CHANGES = { changed: "changed", contradicted: "seen, but forbidden", new: "new", gone: "gone" };
const remarkable = (word, style = "") => html("span", { class: `badge difference ${style}` }, word);
const changeBadges = ({ changes }) => [...new Set(changes)].map((change) => [remarkable(CHANGES[change]), " "]);

/** The verdict, the status unless the search was complete, and any hang, flag or warning. */
function badges(result) {
  if (!result) return html("span", { class: "note" }, "absent");
  const { observation, status, hangs, flags, warnings } = result;
  return [
    observation && html("span", { class: `badge ${observation}` }, observation),
    hasNoFault(result) && html("span", { class: "badge Never" }, "no fault"),
    result.faults?.map(([kind]) => remarkable(kind)),
    status !== "complete" && !hasFault(result) && [" ", html("span", { class: "badge" }, status)],
    hangs && [" ", remarkable("hangs")],
    flags?.map((flag) => [" ", remarkable(`flag ${flag}`, "flag")]),
    warnings && [" ", remarkable("warning")],
  ];
}

/** A count, which may have any number of digits. */
function sizeText(size) {
  if (!size) return "";
  if (size.error != null || size.status === "error") return "error";
  return `${size.status === "complete" ? "" : "≥ "}${grouped(BigInt(size.count))}`;
}

