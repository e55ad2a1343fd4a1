"""The pictures that --plot writes."""

from __future__ import annotations

from io import BytesIO
from typing import TYPE_CHECKING, Any

from .. import plot
from .._errors import collected_warnings
from .._io import files
from .._results.comparison import Comparison
from .._results.report import Report
from ..plot._style import AS_TEXT
from .destinations import PICTURES
from .inputs import Loaded
from .options import Options

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _figure(width: float, height: float) -> Figure:
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def _save(figure: Figure, title: str, destination: str) -> None:
    figure.suptitle(title, **AS_TEXT)
    path, content = files.as_path("plot", destination), BytesIO()
    figure.savefig(content, format=files.ending(path, PICTURES), dpi=150)
    files.write_bytes(path, content.getvalue())


def save_communities(
    loaded: Loaded, communities: Any, report: Report, title: str, options: Options
) -> None:
    """The network beside each attribute's composition."""
    groups = loaded.groups
    figure = _figure(
        14 if groups else 9, max(6.5, len(groups) * min(1 + 0.22 * len(report.sizes), 9))
    )
    grid = figure.add_gridspec(len(groups) or 1, 2, width_ratios=(3, 2))
    ax, weights = (
        figure.add_subplot(grid[:, 0 if groups else slice(2)]),
        options.passed_to(plot.network),
    )
    with collected_warnings():  # they were given once already
        plot.network(loaded.graph, communities, next(iter(groups), None), ax=ax, **weights)
    for row, group in enumerate(groups):
        plot.composition(report, group, ax=figure.add_subplot(grid[row, 1]))
    _save(figure, title, str(options.plot))


def save_tradeoff(comparison: Comparison, title: str, destination: str) -> None:
    """Balance and cut against k."""
    figure = _figure(10, 4)
    plot.tradeoff(comparison, fig=figure)
    _save(figure, title, destination)
