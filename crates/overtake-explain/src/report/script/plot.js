// A histogram of the tests by their sizes, on a logarithmic axis.

const COLOURS = ["#2f7ed8", "#e8890c", "#2f9e6e", "#c2457f", "#7c5cd6", "#7a8591"];
const BINS_IN_A_DECADE = 3;
const LABEL_WIDTH = 40;
const PLOT = { height: 200, left: 44, right: 16, top: 20, bottom: 38 };

const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const compact = new Intl.NumberFormat("en", { notation: "compact" });
const binStart = (bin) => Math.ceil(10 ** (bin / BINS_IN_A_DECADE));

/** A count may be too large for a number. */
const logarithm = (digits) => Math.log10(digits.slice(0, 15)) + Math.max(digits.length - 15, 0);

// The counts, if there are any. The sizes of `check`'s own searches show its reductions as much as the tests.
const plotted = series.length > 0
  ? series.map(({ name }, index) => [name, tests.map(({ sizes }) => sizes[index]?.status === "complete" && sizes[index].count)])
  : runs.map((name, run) => [name, tests.map(({ results }) => results[run]?.configurations)]);
const UNITS = series.map(({ is_of_executions }) => (is_of_executions ? "executions" : "configurations"));
const UNIT = [...new Set(UNITS)].join(" or ") || "configurations";

const histograms = plotted.map(([name, sizes], index) => {
  const counts = [];
  for (const size of sizes.filter((size) => size > 0)) {
    const bin = Math.floor(logarithm(String(size)) * BINS_IN_A_DECADE);
    counts[bin] = (counts[bin] ?? 0) + 1;
  }
  return { name, counts, colour: COLOURS[index % COLOURS.length] };
}).filter(({ counts }) => counts.length > 0);

function plotNote() {
  if (series.length === 0) {
    return "These are the sizes of the searches, after their reductions. For the sizes of the tests themselves, "
      + "give `report` the output of `overtake count --strategy executions --format json` too.";
  }
  const left = sum(tests.map(({ sizes }) => sizes.filter((size) => size && (size.status !== "complete" || size.count === "0")).length));
  return left > 0 ? `The plot leaves out ${counted(left, "count that is", "counts that are")} 0, cut short or in error.` : "";
}

/** Round numbers from 0 up to `most` or just past it. */
function ticks(most) {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(most / 4)));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size * 4 >= most);
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, index) => index * step);
}

function drawPlot() {
  const { height, left, right, top, bottom } = PLOT;
  const width = byId("plot").clientWidth;
  const decades = Math.ceil(Math.max(...histograms.map(({ counts }) => counts.length)) / BINS_IN_A_DECADE);
  const levels = ticks(Math.max(...histograms.flatMap(({ counts }) => counts)));
  const x = (bin) => left + ((width - left - right) * bin) / (decades * BINS_IN_A_DECADE);
  const y = (count) => height - bottom - ((height - bottom - top) * count) / levels.at(-1);
  const thickness = Math.max((x(1) - x(0) - 2) / histograms.length, 1);

  const grid = levels.map((count) => [
    svg("line", { x1: left, x2: width - right, y1: y(count), y2: y(count) }),
    svg("text", { x: left - 6, y: y(count) + 4, "text-anchor": "end" }, grouped(count)),
  ]);
  const stride = Math.ceil((decades * LABEL_WIDTH) / (width - left - right));
  const label = (decade) => (decades < 15 ? compact.format(10 ** decade) : `1e${decade}`);
  const axis = Array.from({ length: decades + 1 }, (_, decade) => decade % stride === 0 &&
    svg("text", { x: x(decade * BINS_IN_A_DECADE), y: y(0) + 16, "text-anchor": "middle" }, label(decade)));
  const bars = histograms.map(({ name, counts, colour }, index) => counts.map((count, bin) => {
    const size = Math.max(y(0) - y(count), 2);
    const range = `${grouped(binStart(bin))} to ${grouped(binStart(bin + 1) - 1)} ${UNIT}`;
    return svg("rect", { x: x(bin) + 1 + index * thickness, y: y(0) - size, width: thickness, height: size, fill: colour },
      svg("title", {}, `${name}: ${counted(count, "test")} with ${range}`));
  }));
  replace(byId("plot"),
    svg("svg", { height, role: "img", "aria-label": "Tests by the size of their state space" }, grid, axis, bars,
      svg("text", { x: left - 6, y: 9, "text-anchor": "end" }, "tests"),
      svg("text", { x: (left + width - right) / 2, y: height - 4, "text-anchor": "middle" }, UNIT)),
    html("div", { class: "legend note" }, histograms.map(({ name, colour }) =>
      html("span", {}, html("i", { style: `background: ${colour}` }), name))),
    html("p", { class: "note" }, prose(plotNote())));
}

if (histograms.length > 0) {
  drawPlot();
  addEventListener("resize", drawPlot);
} else {
  replace(byId("plot"), html("p", { class: "note" }, series.length > 0 ? plotNote() : "These results do not give the sizes of their searches."));
}

