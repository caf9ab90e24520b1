"""Save figures and films, and as CSV the numbers that a figure shows."""

import csv
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rc_context, ticker
from matplotlib.axes import Axes
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image, ImageColor, ImageDraw, ImageFont

from mrlib import files
from mrlib.arrays import Array
from mrlib.drawing import MINUS_COLOR, PLUS_COLOR

_DOTS_PER_INCH = 170
_NO_LAYOUT: Any = {"figure.constrained_layout.use": False}
"""Otherwise a figure without a layout engine is given a new one."""
_PICTURE_PIXELS = 384
_PALETTE = [*ImageColor.getrgb(MINUS_COLOR), *ImageColor.getrgb(PLUS_COLOR)]
_FRAME_MILLISECONDS = 160


def _bitmap(plus: Array) -> Image.Image:
    """Return an image of `plus`, a matrix of 1 and 0, enlarged since a browser would blur it."""
    zoom = max(1, _PICTURE_PIXELS // len(plus))
    image = Image.fromarray(plus.astype(np.uint8).repeat(zoom, axis=0).repeat(zoom, axis=1))
    image.putpalette(_PALETTE)
    return image


def save_movie(frames: Iterable[Array], captions: Iterable[str], stem: Path) -> int:
    """Write `frames` of spins with their `captions` as the film `stem`.png. Return its width."""
    images = [_bitmap(spins > 0) for spins in frames]
    for image, caption in zip(images, captions, strict=True):
        pen = ImageDraw.Draw(image)
        pen.rectangle((0, 0, 92, 24), fill=0, outline=1)
        pen.text((7, 3), caption, fill=1, font=ImageFont.load_default(15))
    # A viewer that cannot animate shows the default image, so make that one from mid-run.
    still = images[len(images) // 2]
    with files.replacing(stem.with_suffix(".png")) as (draft,):
        still.save(
            draft,
            save_all=True,
            append_images=images,
            default_image=True,
            duration=_FRAME_MILLISECONDS,
            bits=1,
        )
    return still.width


class _Point(NamedTuple):
    series: str
    x: float | None = None
    y: float | None = None
    error: float | None = None


def _series(artist: Any) -> str:
    """Return its label, or nothing if matplotlib has made one up."""
    return re.sub(r"^_(child\d+$|container\d+$)?", "", str(artist.get_label()))


def _with_errors(bars: ErrorbarContainer) -> Iterator[_Point]:
    line, _, (whiskers,) = bars.lines
    for (x, y), ends in zip(np.array(line.get_xydata()), whiskers.get_segments(), strict=True):
        error = (ends[1, 1] - ends[0, 1]) / 2 if len(ends) == 2 else np.nan
        yield _Point(_series(bars), x, y, error)


def _along(line: Line2D, ax: Axes) -> Iterator[_Point]:
    corners = np.asarray(line.get_xydata())
    if line.get_transform().contains_branch(ax.transData):
        for x, y in corners:
            yield _Point(_series(line), x, y)
    elif corners[0, 0] == corners[1, 0]:  # A guide across the panel has one coordinate.
        yield _Point(_series(line), x=corners[0, 0])
    else:
        yield _Point(_series(line), y=corners[0, 1])


def _plotted(ax: Axes) -> Iterator[_Point]:
    """Read back all that is drawn. A picture gives its rows as + and -, or as numbered opinions."""
    all_bars = [each for each in ax.containers if isinstance(each, ErrorbarContainer)]
    for bars in all_bars:
        yield from _with_errors(bars)
    markers = {bars.lines[0] for bars in all_bars}
    for line in ax.lines:
        if line not in markers:
            yield from _along(line, ax)
    for image in ax.images:
        for number, row in enumerate(np.asarray(image.get_array())):
            if image.get_label() == "opinions":
                yield _Point("opinions|" + " ".join(map(str, row)), y=number)
            else:
                yield _Point("spins|" + "".join(np.where(row > 0, "+", "-")), y=number)


def _tidy(axis: Any) -> None:
    """Label a short logarithmic axis at round numbers: matplotlib's minor labels would collide."""
    if axis.get_scale() != "log":
        return
    if not np.isfinite(axis.get_minpos()):  # Too few sizes left it empty.
        axis.axes.set(**{f"{axis.axis_name}scale": "linear"})
        return
    axis.set_minor_formatter(ticker.NullFormatter())
    decades = np.ptp(np.log10(axis.get_view_interval()))
    if decades < 1.9:  # It may have only one power of ten.
        steps = (1, 2, 5) if decades > 0.8 else (1, 1.5, 2, 3, 4, 6, 8)
        axis.set_major_locator(ticker.LogLocator(subs=steps))
        axis.set_major_formatter("{x:g}")


def _categories(ax: Axes, points: list[_Point]) -> dict[float | None, str]:
    """Return the names along the x axis, if `set_xticks` has named the place of every point."""
    has_own_ticks = isinstance(ax.xaxis.get_major_locator(), ticker.FixedLocator)
    has_own_labels = isinstance(ax.xaxis.get_major_formatter(), ticker.FuncFormatter)
    if not (has_own_ticks and has_own_labels):
        return {}
    names = {tick.get_position()[0]: tick.get_text() for tick in ax.get_xticklabels()}
    places = {point.x for point in points if None not in (point.x, point.y)}  # Guides lack one.
    if not places <= names.keys():
        return {}
    return {x: " ".join(name.replace("$", "").split()) for x, name in names.items()}


def _write_numbers(figure: Figure, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["panel", *_Point._fields])
        for panel, ax in enumerate(figure.axes, 1):
            points = list(_plotted(ax))
            categories = _categories(ax, points)
            for series, *numbers in points:
                cells = ["" if number is None else f"{number:.9g}" for number in numbers]
                cells[0] = categories.get(numbers[0], cells[0])
                writer.writerow([panel, series, *cells])


def _lay_out_once(figure: Figure) -> None:
    """Place the panels for good. matplotlib would do so again for each file, which is slow."""
    figure.set_dpi(_DOTS_PER_INCH)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)


def save(figure: Figure, stem: Path) -> None:
    """Write a `figure` as `stem`.pdf and .png, and as .csv the numbers read back from its axes."""
    for ax in figure.axes:
        _tidy(ax.xaxis)
        _tidy(ax.yaxis)
    targets = [stem.with_suffix(suffix) for suffix in (".pdf", ".png", ".csv")]
    with rc_context(_NO_LAYOUT), files.replacing(*targets) as (pdf, png, numbers):
        _lay_out_once(figure)
        figure.savefig(pdf, metadata={"CreationDate": None})
        figure.savefig(png, dpi=_DOTS_PER_INCH)
        _write_numbers(figure, numbers)
