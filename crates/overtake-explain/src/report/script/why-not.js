// Why an outcome cannot happen: its cycles, and what could be removed. The playground uses this file too.

/** A piece of a cycle, such as `-rf-> R x=1`, in the colour that its arrow has in the picture. */
function chainPiece(piece) {
  const [, arrow, name, event] = /^(-(.*?)-> )?(.*)$/s.exec(piece);
  const kind = /^(po|rf|co|fr)(-loc)?$/.exec(name)?.[1] ?? "order";
  return [html("span", {}, arrow && html("strong", { class: kind }, arrow), event), " "];
}

/** One execution that would reach the outcome. `start` begins the sentence on the check that it breaks. */
function way({ picture, breaks, chain, edges: [headings, ...edges], place, check }, start, rest) {
  const row = (cells, tag) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  return html("div", { class: "finding" },
    figure(picture, "picture"),
    html("div", { class: "words" },
      html("p", {}, start, prose(breaks)),
      chain.length > 0 && html("p", { class: "chain" }, chain.map(chainPiece)),
      html("p", {}, `The check is on ${place}:`),
      html("p", { class: "chain" }, check),
      edges.length > 0 && html("details", {},
        html("summary", {}, "Each edge, and what the model calls it"),
        html("div", { class: "scroll" },
          html("table", { class: "edges" }, row(headings, "th"), edges.map((cells) => row(cells, "td"))))),
      rest));
}

function whyNot({ ways, more_ways, sentences, removals, more_removals }) {
  const cause = [
    sentences.map((sentence) => html("p", {}, prose(sentence))),
    removals.length > 0 && html("ul", {}, removals.map((set) => html("li", {},
      set.map((removal, index) => html("div", {}, index > 0 && "and ", prose(removal)))))),
    more_removals && html("p", {}, "There are more such sets, and none is smaller."),
  ];
  if (!ways.length) return html("div", { class: "words" }, cause);

  const shown = html("div");
  const buttons = ways.map((_, index) => html("button", { type: "button", onclick: () => choose(index) }, `Way ${index + 1}`));
  const start = ways.length === 1 && !more_ways ? "It would need this execution, which " : "This is one way to it, and it ";

  function choose(chosen) {
    buttons.forEach((button, index) => button.setAttribute("aria-pressed", index === chosen));
    replace(shown, way(ways[chosen], start, cause));
  }

  choose(0);
  return html("div", {}, ways.length > 1 && html("div", { id: "ways", class: "controls" }, buttons), shown);
}
