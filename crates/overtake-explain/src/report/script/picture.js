// The picture of an execution, with a key to its arrows. The playground uses this file too.

/** What the arrows of each class stand for. */
const ARROWS = [
  ["po", "program order"],
  ["order", "a barrier or a dependency"],
  ["rf", "to a read that takes this write"],
  ["co", "to a later write of the location"],
  ["fr", "to a write that replaces what was read"],
];

/** A picture shrinks to fit, but only to this share of its size. Past that it scrolls, and stays legible. */
const SMALLEST_SCALE = 0.7;

/** `text` is an SVG file that overtake wrote, with users' text escaped. */
function figure(text, id) {
  const drawing = new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
  const key = ARROWS.map(([kind, meaning]) => {
    const names = new Set([...drawing.querySelectorAll(`g.${kind} text`)].map((name) => name.textContent));
    return names.size > 0 && html("span", {}, html("strong", { class: kind }, [...names].join(", ")), ` ${meaning}`);
  });
  // It takes the focus, so that the arrow keys can scroll it.
  const frame = html("div", { id, class: "picture scroll", tabindex: 0, role: "group", "aria-label": "Picture" }, drawing);
  drawing.style.minWidth = `${SMALLEST_SCALE * drawing.getAttribute("width")}px`;
  return html("figure", {}, frame, html("figcaption", { class: "note" }, key));
}
