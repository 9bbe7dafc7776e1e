// A histogram of the tests by their configurations, on a logarithmic axis.

const COLOURS = ["#2f7ed8", "#e8890c", "#2f9e6e", "#c2457f", "#7c5cd6", "#7a8591"];
const BINS_IN_A_DECADE = 3;
const PLOT = { height: 200, left: 44, right: 16, top: 20, bottom: 38 };

const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const compact = new Intl.NumberFormat("en", { notation: "compact" });
const binStart = (bin) => Math.ceil(10 ** (bin / BINS_IN_A_DECADE));

const series = runs.map((name, run) => {
  const counts = [];
  for (const { results } of tests) {
    if (!results[run]?.configurations) continue;
    const bin = Math.floor(Math.log10(results[run].configurations) * BINS_IN_A_DECADE);
    counts[bin] = (counts[bin] ?? 0) + 1;
  }
  return { name, counts, colour: COLOURS[run % COLOURS.length] };
}).filter(({ counts }) => counts.length > 0);

/** Round numbers from 0 up to `most` or just past it. */
function ticks(most) {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(most / 4)));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size * 4 >= most);
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, index) => index * step);
}

function drawPlot() {
  const { height, left, right, top, bottom } = PLOT;
  const width = byId("plot").clientWidth;
  const decades = Math.ceil(Math.max(...series.map(({ counts }) => counts.length)) / BINS_IN_A_DECADE);
  const levels = ticks(Math.max(...series.flatMap(({ counts }) => counts)));
  const x = (bin) => left + ((width - left - right) * bin) / (decades * BINS_IN_A_DECADE);
  const y = (count) => height - bottom - ((height - bottom - top) * count) / levels.at(-1);
  const thickness = (x(1) - x(0) - 2) / series.length;

  const grid = levels.map((count) => [
    svg("line", { x1: left, x2: width - right, y1: y(count), y2: y(count) }),
    svg("text", { x: left - 6, y: y(count) + 4, "text-anchor": "end" }, grouped(count)),
  ]);
  const axis = Array.from({ length: decades + 1 }, (_, decade) =>
    svg("text", { x: x(decade * BINS_IN_A_DECADE), y: y(0) + 16, "text-anchor": "middle" }, compact.format(10 ** decade)));
  const bars = series.map(({ name, counts, colour }, index) => counts.map((count, bin) => {
    const size = Math.max(y(0) - y(count), 2);
    const range = `${grouped(binStart(bin))} to ${grouped(binStart(bin + 1) - 1)} configurations`;
    return svg("rect", { x: x(bin) + 1 + index * thickness, y: y(0) - size, width: thickness, height: size, fill: colour },
      svg("title", {}, `${name}: ${counted(count, "test")} with ${range}`));
  }));
  replace(byId("plot"),
    svg("svg", { height, role: "img", "aria-label": "Tests by the size of their state space" }, grid, axis, bars,
      svg("text", { x: left - 6, y: 9, "text-anchor": "end" }, "tests"),
      svg("text", { x: (left + width - right) / 2, y: height - 4, "text-anchor": "middle" }, "configurations")),
    html("div", { class: "legend note" }, series.map(({ name, colour }) =>
      html("span", {}, html("i", { style: `background: ${colour}` }), name))));
}

if (series.length > 0) {
  drawPlot();
  addEventListener("resize", drawPlot);
} else {
  replace(byId("plot"), html("p", { class: "note" }, "These results do not give the sizes of their searches."));
}

