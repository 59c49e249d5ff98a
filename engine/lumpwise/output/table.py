"""A simulation as CSV: a row for each time."""

import numpy as np

from lumpwise.output.matrix_files import csv_cell
from lumpwise.simulation.comparison import Comparison
from lumpwise.simulation.trajectory import Trajectory


def csv_table(result: Trajectory | Comparison) -> str:
    """A comparison has two columns for each observable. No cell is a spreadsheet formula."""
    if isinstance(result, Trajectory):
        times, columns = result.times, dict(result.values)
    else:
        times, sides = result.original.times, {"original": result.original, "reduced": result.reduced}
        columns = {
            f"{label} ({side})": sides[side][label] for label in result.original.values for side in sides
        }
    header = ",".join(["time", *map(_heading, columns)])
    row = ",".join(["%.10g"] * (1 + len(columns)))
    # Adding zero turns -0 into 0. A spreadsheet would take `-inf` for a formula, but reads this as a number.
    rows = (row % tuple(values) for values in np.column_stack([times, *columns.values()]) + 0.0)
    return "\n".join([header, *(line.replace("-inf", "-1e999") for line in rows)]) + "\n"


def _heading(label: str) -> str:
    """A name that could be mistaken for the time or for a formula is put in backticks."""
    ambiguous = label == "time" or not (label[:1].isalnum() or label[:1] in "_`(")
    return csv_cell(f"`{label}`" if ambiguous else label)
