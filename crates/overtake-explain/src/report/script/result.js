// One test in one run: what `check` says of it, and its witness, its cycle, or why it has neither.

const STALE = {
  other_test: "The test has changed since this result was stored. The source below is the test as it is now.",
  other_result: "The test or its model has changed since this result was stored.",
};
const isStale = (result) => Object.hasOwn(STALE, result.left_out);

const shellWord = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The command that explains a result, after the words that lead to it. */
function explainCommand({ path, source }, { model, options = [] }, lead, ...more) {
  if (!path || path === "-" || !model) return null;
  const asPath = (word) => word.replace(/^-/, "./-");
  const words = ["overtake", "explain", ...more, "-m", asPath(model), ...options, asPath(path)];
  return [
    html("p", {}, lead, source == null && ", in the folder where the tests were checked", ":"),
    html("pre", { class: "command" }, words.map(shellWord).join(" ")),
  ];
}

/** Why a result has no picture, unless its error or its cause says so. */
function whyNoPicture({ source, condition }, { left_out, why_not, model, status, error }) {
  if (left_out?.limit) return `${why_not ? "This is not all, as" : "There is no picture, as"} ${left_out.limit}.`;
  if (why_not) {
    const isLacking = !why_not.ways.length && why_not.more_ways && !why_not.picture;
    return isLacking && "There is no picture, as no execution that would reach the outcome was found.";
  }
  if (left_out === "too_many") return "There is no picture, as this report carries only so many. `overtake report --witnesses N` allows more.";
  if (left_out === "no_model") return "There is no picture, as the model could not be read when this report was made.";
  if (error) return null;
  if (!model) return "There is no picture, as a log names no model.";
  if (source == null) return "There is no picture, as the report lacks the test's source.";
  const flag = { bounded: "--unroll", timeout: "--timeout", memory: "--memory" }[status];
  if (flag) return `There is no picture, as the search was cut short. \`overtake check ${flag}\` sets that limit.`;
  if (status !== "complete") return "There is no picture, as the search was not finished.";
  return !condition && "There is no picture, as the test has no condition.";
}

function withoutWitness(test, result) {
  const { why_not, error } = result;
  // A report never runs a compiler.
  if (result.faults) return hasFault(result) && explainCommand(test, result, "This shows a run, given the same compiler and flags");
  const reason = whyNoPicture(test, result);
  // With no search made, nothing says whether it is this result that is out of date.
  const lead = test.changes && !why_not ? "This explains the test as it is now" : "This explains it";
  return [
    why_not && (why_not.picture
      ? html("div", { class: "finding" }, figure(why_not.picture, "picture"), whyNot(why_not))
      : whyNot(why_not)),
    reason && html("p", { id: "left-out" }, prose(reason)),
    (!error || result.left_out) && explainCommand(test, result, lead),
  ];
}

/** All but the witness, which comes after it. */
function remarks(test, result) {
  const { error, sentences = [], flags = [], warnings = [], hangs } = result;
  const remark = (...words) => html("p", { class: "remark" }, words);
  return [
    isStale(result) && remark(STALE[result.left_out]),
    error && html("pre", { class: "error" }, error),
    result.faults?.map(([, text]) => html("pre", { class: "error" }, text)),
    sentences.map((sentence) => remark(prose(sentence))),
    hangs && !isStale(result) && explainCommand(test, result, "This shows a run that hangs", "--hang"),
    flags.map((flag) => remark("The model raises the flag ", html("code", {}, flag), ".")),
    warnings.map((warning) => remark("Warning: ", prose(warning))),
  ];
}

/** The lines of the source that the error and the remarks are about. */
function linesAtFault({ path }, result) {
  if (!result || isStale(result)) return [];
  const { error, sentences = [], warnings = [] } = result;
  const ofError = error?.startsWith(`${path}:`) ? parseInt(error.slice(path.length + 1), 10) : null;
  return [ofError, ...[...sentences, ...warnings].map((words) => Number(/\bline (\d+)/.exec(words)?.[1]))];
}

