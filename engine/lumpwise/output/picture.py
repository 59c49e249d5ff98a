"""A simulation as a PNG or SVG plot. It needs matplotlib, the `plot` extra."""

import io
import warnings
from itertools import islice
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lumpwise.simulation.comparison import Comparison
from lumpwise.simulation.trajectory import Trajectory
from lumpwise_dsl.formats.common.comments import one_line

MOST_CURVES = 10  # as many as there are colours

_LABEL_CHARACTERS = 40
# Names are never read as mathematics, and the same plot gives the same bytes.
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.hashsalt": "lumpwise",
    "svg.fonttype": "none",
}


def draw(result: Trajectory | Comparison, file_format: str) -> bytes:
    """The first `MOST_CURVES` curves. In a comparison the original is a broad band under the reduced line."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = _figure(result)
        output = io.BytesIO()
        figure.savefig(output, format=file_format, dpi=150, metadata={"Date": None})
    return output.getvalue()


def _figure(result: Trajectory | Comparison) -> Figure:
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_xlabel("time")
    axes.margins(x=0)

    layers: list[tuple[Trajectory, str, dict[str, Any]]]
    if isinstance(result, Trajectory):
        layers = [(result, "", {"linewidth": 1.8})]
    else:
        layers = [
            (result.original, "original", {"linewidth": 6, "alpha": 0.3}),
            (result.reduced, "reduced", {"linewidth": 1.8, "dashes": (4, 3)}),
        ]
        axes.set_title(one_line(str(result)), loc="left", fontsize="small")
    labels = list(islice(layers[0][0].values, MOST_CURVES))
    keys = [(Line2D([], [], color=f"C{index}"), _shortened(label)) for index, label in enumerate(labels)]
    for trajectory, side, look in layers:
        for index, label in enumerate(labels):
            axes.plot(*trajectory.curve(label), color=f"C{index}", **look)
        if side:
            keys.append((Line2D([], [], color="grey", **look), side))
    figure.legend(
        [line for line, _ in keys], [text for _, text in keys], loc="outside right upper", frameon=False
    )
    return figure


def _shortened(label: str) -> str:
    return one_line(label if len(label) <= _LABEL_CHARACTERS else label[: _LABEL_CHARACTERS - 1] + "…")
