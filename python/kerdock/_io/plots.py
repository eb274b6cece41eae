"""Figures, drawn by matplotlib."""

import contextlib
from collections.abc import Iterator
from typing import Any

from kerdock._io.files import PathLike
from kerdock._io.output import replacing, suffix_of
from kerdock._support.arguments import choice
from kerdock._support.extras import require


def image_format(path: PathLike) -> str:
    """The format that a path's suffix names. It fails now if no such plot could be saved."""
    known = require("matplotlib.backend_bases").FigureCanvasBase.get_supported_filetypes()
    return choice("image format", suffix_of(path) or "png", known)


@contextlib.contextmanager
def panels(count: int, path: PathLike | None) -> Iterator[tuple[Any, Any]]:
    """A figure and its row of axes. With a path it is saved there, and pyplot never sees it."""
    settings = {"figsize": (1.5 + 4 * count, 4), "layout": "constrained"}
    if path is None:
        figure = require("matplotlib.pyplot").figure(**settings)
    else:
        figure = require("matplotlib.figure").Figure(**settings)
    axes = figure.subplots(1, count, squeeze=False)[0]
    yield figure, axes
    for panel in axes:
        if not panel.images:
            panel.grid(alpha=0.3)
        if panel.get_legend_handles_labels()[0]:
            panel.legend(fontsize="small")
    if path is not None:
        form = image_format(path)
        with replacing(path) as stream:
            figure.savefig(stream, format=form, dpi=110)
