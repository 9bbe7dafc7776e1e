"""The rows of the side-by-side table, and the table of the tests that grow with one number."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from programs import ROOT

from .measure import Bench

# A test with two million configurations on the rung `dag`.
LARGE_GRAPH = "litmus-suite/power/IRRWIW/IRRWIW+lwsync+po.litmus"
# The test of `scale` with the most configurations.
LARGEST = "scale/contend-5.litmus"

# The tests of `algorithms` with the most configurations.
LARGEST_ALGORITHMS = ("algorithms/mcs-6.litmus", "algorithms/treiber-4.litmus")

Call = tuple[str | Path, ...]
# The work, overtake's time, the time that it is set against, and what follows from them.
Row = tuple[str, str, str, str]


@dataclass(frozen=True)
class Point:
    """The seconds for one test of a family in `power`. herd7 has none if its time ran out."""

    family: str
    size: int
    ours: float
    theirs: float | None
    configurations: int


def duration(seconds: float) -> str:
    """A time to three figures."""
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.{3 + (seconds >= 999.5)}g} s"


def times(ratio: float) -> str:
    """A ratio, with decimals only if it is small."""
    return f"{ratio:,.{2 if ratio < 10 else 0}f}×"


def check(bench: Bench, path: str, model: str) -> Call:
    """The call that checks a corpus or one of its tests."""
    return ("check", bench.corpora / path, "-m", model)


def title(path: str, model: str) -> str:
    """What a call checks, in Markdown."""
    return f"`{Path(path).stem}` in `{model}`"


def against_herd7(corpus: str, model: str, bench: Bench) -> Iterator[Row]:
    """A corpus on one thread. herd7 runs its own model of PowerPC, whatever ours is."""
    call = check(bench, corpus, model)
    ours, theirs = bench.ours(call, 1), bench.theirs(bench.corpora / corpus)
    result = f"{times(theirs / ours)}; {bench.configurations(call):,} configurations"
    share = bench.share_of(bench.corpora / corpus)
    method = f", from one test in {share}" if share > 1 else ""
    yield f"{title(corpus, model)}, one thread", duration(ours), f"herd7: {duration(theirs)}{method}", result


def scale(bench: Bench) -> Iterator[Row]:
    """The test of `scale` with the least lead over herd7, and the one that herd7 is furthest from."""
    points = family_points(bench, "scale")
    closest = min(points, key=lambda point: (point.theirs or bench.timeout) / point.ours)
    widest = max((point for point in points if point.family == "iriw"), key=lambda point: point.size)
    for point, remark in ((closest, ", the least lead in `scale`"), (widest, "")):
        name, ours, theirs, lead = comparison(point, bench.timeout)
        yield f"{name} in `power`{remark}", ours, f"herd7: {theirs}", lead


def two_threads(bench: Bench, work: str, call: Call) -> Row:
    """The gain from a second thread."""
    one, two = (bench.ours(call, threads) for threads in (1, 2))
    result = f"{times(one / two)}; {bench.configurations(call) / two:,.0f} configurations a second"
    return f"{work}, two threads", duration(two), f"one thread: {duration(one)}", result


def threads(bench: Bench) -> Iterator[Row]:
    """Two threads, across many tests and inside one."""
    in_power = [(test, "power") for test in LARGEST_ALGORITHMS]
    for path, model in [("campaign", "relaxed"), (LARGEST, "relaxed"), *in_power]:
        yield two_threads(bench, title(path, model), check(bench, path, model))


def against_earlier(bench: Bench) -> Iterator[Row]:
    """The campaign on one thread, beside an earlier overtake, if one is given."""
    for model in ("power", "relaxed") if bench.earlier else ():
        now, then = bench.ours_and_earlier(check(bench, "campaign", model))
        work = f"{title('campaign', model)}, one thread"
        yield work, duration(now), f"the earlier overtake: {duration(then)}", times(then / now)


def algorithms(bench: Bench) -> Iterator[Row]:
    """The slowest algorithm that keeps its barriers."""
    slowest = max(family_points(bench, "algorithms"), key=lambda point: point.ours)
    name, ours, theirs, lead = comparison(slowest, bench.timeout)
    yield f"{name} in `power`, the slowest of `algorithms`", ours, f"herd7: {theirs}", lead


def reach(bench: Bench) -> Iterator[Row]:
    """How many of the algorithms each model decides in the time that herd7 gets for one."""
    for model in ("power", "tso", "relaxed"):
        results = bench.within_limits(sorted((bench.corpora / "algorithms").glob("*.litmus")), model)
        decided = [result for result in results if result["status"] == "complete"]
        slowest = max(decided, key=lambda result: result["seconds"])
        left = ", ".join(f"`{result['name']}`" for result in results if result not in decided)
        work = f"{title('algorithms', model)}, two threads, {bench.timeout:g} s and 1 GB for each"
        time = f"the slowest is `{slowest['name']}`: {duration(slowest['seconds'])}"
        yield work, time, "", f"{len(decided)} of {len(results)} complete" + (f". Not {left}" if left else "")


def footprint(bench: Bench, work: str, call: Call) -> Row:
    """The peak resident memory of the whole process, for each configuration."""
    peak, stored = bench.peak_bytes(call), bench.configurations(call)
    result = f"{peak / stored:,.1f} bytes for each of {stored:,} configurations"
    return f"memory for {work}", f"{peak / 2**20:,.1f} MiB", "", result


def memory(bench: Bench) -> Iterator[Row]:
    """The largest test of `scale`."""
    yield footprint(bench, title(LARGEST, "relaxed"), check(bench, LARGEST, "relaxed"))


def dag(bench: Bench) -> Iterator[Row]:
    """The paper's unreduced search."""
    call = ("count", ROOT / LARGE_GRAPH, "-m", "relaxed", "--strategy", "dag", "--visit")
    for row in (two_threads, footprint):
        yield row(bench, f"`count --strategy dag --visit` on `{Path(LARGE_GRAPH).stem}`", call)


ROWS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "campaign": partial(against_herd7, "campaign", "power"),
    "sarkar": partial(against_herd7, "sarkar", "power"),
    "campaign-relaxed": partial(against_herd7, "campaign", "relaxed"),
    "scale": scale,
    "algorithms": algorithms,
    "reach": reach,
    "earlier": against_earlier,
    "threads": threads,
    "memory": memory,
    "dag": dag,
}


def table(bench: Bench, names: Sequence[str]) -> Iterator[str]:
    """The lines of the main table, each as soon as it is measured."""
    yield from heading("work", "overtake", "against", "result")
    for name in names:
        yield from (line(*row) for row in ROWS[name](bench))


def family_points(bench: Bench, corpus: str) -> list[Point]:
    """Each test of a corpus whose file is named like `ring-4`, on one thread, by family and size."""
    names = (test.stem.rpartition("-") for test in (bench.corpora / corpus).glob("*.litmus"))
    points: list[Point] = []
    for family, size in sorted((family, int(size)) for family, _, size in names if size.isdigit()):
        path = f"{corpus}/{family}-{size}.litmus"
        call = check(bench, path, "power")
        # herd7 will not finish a larger test of a family than one that it has run out of time on.
        has_given_up = any(point.family == family and point.theirs is None for point in points)
        theirs = None if has_given_up else bench.theirs_in_time(bench.corpora / path)
        points.append(Point(family, size, bench.ours(call, 1), theirs, bench.configurations(call)))
    return points


def comparison(point: Point, timeout: float) -> Row:
    """A test, both times, and how many times faster overtake is."""
    over, theirs = "" if point.theirs else "over ", point.theirs or timeout
    name = f"`{point.family}-{point.size}`"
    return name, duration(point.ours), over + duration(theirs), over + times(theirs / point.ours)


def family_table(bench: Bench, corpus: str) -> Iterator[str]:
    """The lines of the table of a corpus of families."""
    yield from heading("test, in `power` on one thread", "overtake", "herd7", "lead", "configurations")
    for point in family_points(bench, corpus):
        yield line(*comparison(point, bench.timeout), f"{point.configurations:,}")


def heading(*cells: str) -> list[str]:
    """The first two lines of a Markdown table."""
    return [line(*cells), line(*["---"] * len(cells))]


def line(*cells: str) -> str:
    """A line of a Markdown table."""
    return f"| {' | '.join(cells)} |"
