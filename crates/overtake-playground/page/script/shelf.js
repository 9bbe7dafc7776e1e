// Where a typed test or model goes when something takes its place, so that it is never lost.
//
// The shelf is kept with the page's entry in the browser's history. So a reload keeps it, and a link does not share it.

class Shelf {
  /** Each has a `text` and its `kind`, which is `test`, `cat` or `toml`. The latest is last. */
  entries = history.state?.shelf ?? [];
  #isStock;

  /** `isStock` tells the texts that the page has anyway, such as its examples. */
  constructor(isStock) {
    this.#isStock = isStock;
  }

  get state() {
    return { shelf: this.entries };
  }

  keep(kind, text) {
    this.remove(kind, text);
    if (text.trim() && !this.#isStock(text)) this.entries.push({ kind, text });
  }

  remove(kind, text) {
    this.entries = this.entries.filter((entry) => entry.kind !== kind || entry.text !== text);
  }

  latest(kind) {
    return this.entries.findLast((entry) => entry.kind === kind)?.text;
  }

  /** The entry that an option of `options` stands for. Any other value gives none. */
  entryOf(value) {
    return this.entries[/^kept (\d+)$/.exec(value)?.[1]];
  }

  /** An option for each entry of these kinds, the latest first. */
  options(...kinds) {
    const option = ({ kind, text }, index) => {
      const [title] = text.trim().split("\n", 1);
      const words = `${kind === "test" ? "" : `.${kind} `}${title.slice(0, 40)} (${counted(text.trim().split("\n").length, "line")})`;
      return kinds.includes(kind) && html("option", { value: `kept ${index}` }, words);
    };
    return this.entries.map(option).filter(Boolean).reverse();
  }
}
