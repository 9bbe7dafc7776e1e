"""Time against size as SVG: a panel for each family, on one logarithmic axis."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from math import ceil, floor, log10

from .rows import Point, duration

LEFT, TOP, BOTTOM = 60, 60, 44
PANEL_WIDTH, PANEL_HEIGHT, GAP, INSET = 180, 240, 16, 14
PANELS_IN_A_ROW, ROW_HEIGHT = 4, TOP + PANEL_HEIGHT
OURS, THEIRS, GRID = "#1565c0", "#d84315", "#dddddd"


@dataclass(frozen=True)
class TimeAxis:
    """From 10 to the power `low` seconds, up to the power `high`."""

    low: int
    high: int

    def y(self, seconds: float) -> float:
        """The height of a time."""
        return TOP + PANEL_HEIGHT * (self.high - log10(seconds)) / (self.high - self.low)

    def ticks(self) -> list[float]:
        """A time for each power of ten."""
        return [10.0**power for power in range(self.low, self.high + 1)]


def plot(points: Sequence[Point], timeout: float, measure: str) -> str:
    """The whole picture, for points that are sorted by family and size. `measure` is what a size counts."""
    seconds = [time for point in points for time in (point.ours, point.theirs or timeout)]
    axis = TimeAxis(floor(log10(min(seconds))), ceil(log10(max(seconds))))
    families = [list(family) for _, family in groupby(points, lambda point: point.family)]
    rows = [families[start : start + PANELS_IN_A_ROW] for start in range(0, len(families), PANELS_IN_A_ROW)]
    width, height = LEFT + len(rows[0]) * (PANEL_WIDTH + GAP), len(rows) * ROW_HEIGHT + BOTTOM
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}"'
        ' font-family="sans-serif" font-size="12">',
        f"<title>Time against {escape(measure)}, for overtake and herd7</title>",
        f'<rect width="{width}" height="{height}" fill="white"/>',
        *legend(timeout),
        text((LEFT + width) / 2, height - 8, measure),
    ]
    for number, row in enumerate(rows):
        parts.append(f'<g transform="translate(0 {number * ROW_HEIGHT})">')
        parts += (text(LEFT - 6, axis.y(tick) + 4, duration(tick), "end") for tick in axis.ticks())
        for index, family in enumerate(row):
            parts += panel(family, LEFT + index * (PANEL_WIDTH + GAP), axis, timeout)
        parts.append("</g>")
    return "\n".join([*parts, "</svg>", ""])


def legend(timeout: float) -> Iterator[str]:
    """What each kind of dot stands for."""
    unfinished = f"herd7, no answer in {duration(timeout)}"
    kinds = [("overtake", OURS, OURS), ("herd7", THEIRS, THEIRS), (unfinished, THEIRS, "white")]
    for index, (label, colour, fill) in enumerate(kinds):
        yield dot(LEFT + 4 + 100 * index, 16, colour, fill)
        yield text(LEFT + 14 + 100 * index, 20, label, "start")


def panel(family: Sequence[Point], left: int, axis: TimeAxis, timeout: float) -> Iterator[str]:
    """One family's grid, curves and labels."""
    smallest, span = family[0].size, max(family[-1].size - family[0].size, 1)

    def x(point: Point) -> float:
        return left + INSET + (PANEL_WIDTH - 2 * INSET) * (point.size - smallest) / span

    yield text(left + PANEL_WIDTH / 2, TOP - 10, family[0].family)
    for tick in axis.ticks():
        yield f'<path d="M{left} {axis.y(tick):.1f}h{PANEL_WIDTH}" stroke="{GRID}"/>'
    yield from (text(x(point), TOP + PANEL_HEIGHT + 16, str(point.size)) for point in family)
    yield from curve([(x(point), axis.y(point.theirs)) for point in family if point.theirs], THEIRS)
    yield from (dot(x(point), axis.y(timeout), THEIRS, "white") for point in family if not point.theirs)
    yield from curve([(x(point), axis.y(point.ours)) for point in family], OURS)


def curve(corners: Sequence[tuple[float, float]], colour: str) -> Iterator[str]:
    """A line, with a dot at each corner."""
    listed = " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)
    yield f'<polyline points="{listed}" fill="none" stroke="{colour}" stroke-width="2"/>'
    yield from (dot(x, y, colour, colour) for x, y in corners)


def dot(x: float, y: float, colour: str, fill: str) -> str:
    """A small circle."""
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.5" stroke="{colour}" stroke-width="1.5" fill="{fill}"/>'


def text(x: float, y: float, label: str, anchor: str = "middle") -> str:
    """A label."""
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(label)}</text>'
