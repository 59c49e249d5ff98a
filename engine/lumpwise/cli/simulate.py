"""`lumpwise simulate`."""

import math
import sys
from collections.abc import Mapping
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lumpwise.api import reduce
from lumpwise.cli.common import (
    FILE,
    WRONG_CALL,
    Failure,
    observe_option,
    parameters_option,
    read_options,
    read_source,
    show,
    warn,
    write_output,
)
from lumpwise.output.verdict import headline
from lumpwise_dsl.diagnostics.terminal import harmless
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.model import Model, Observable, ParameterMode
from lumpwise_dsl.model.aliases import shown_names, with_names_shown, words_in
from lumpwise_dsl.sources import ReadOptions

if TYPE_CHECKING:
    from lumpwise.simulation import Comparison, Trajectory

_PICTURES = ("png", "svg")


@click.command("simulate")
@click.argument("file", type=FILE)
@click.option(
    "--until",
    type=float,
    metavar="T",
    help="Simulate from time 0 to this time. Else the model's `option until`, or long enough to see what it does.",
)
@click.option(
    "--steps", type=click.IntRange(min=1), default=200, metavar="N", help="Intervals to record (200)."
)
@click.option("--compare", is_flag=True, help="Reduce the model too, and give both models' observables.")
@observe_option
@parameters_option
@click.option(
    "-o", "--output", type=FILE, metavar="OUT", help="A .csv, .png or .svg file. Else CSV is printed."
)
@click.option(
    "--readable-names", is_flag=True, help="Head a table by display names, also in a file or a pipe."
)
@read_options
def command(
    file: Path,
    until: float | None,
    steps: int,
    compare: bool,
    observe: tuple[str, ...],
    parameters: ParameterMode | None,
    output: Path | None,
    readable_names: bool,
    **options: Any,
) -> None:
    """Solve a model numerically, as a table or a plot."""
    if until is not None and not 0 < until < math.inf:
        raise click.BadParameter("it must be a positive number", param_hint="'--until'")
    if parameters and not compare:
        raise click.UsageError("--parameters says how to reduce, so it needs --compare")
    file_format = _format_of(output)
    source = read_source(file, ReadOptions(**options), observe)
    warn(source.warnings)
    # A comparison reports the caveats with its reduction.
    for caveat in source.model.caveats:
        if not compare and caveat not in source.warnings:
            warn(harmless(f"Warning: {caveat}"))

    from lumpwise.output.table import csv_table
    from lumpwise.simulation import Trajectory, simulate
    from lumpwise.simulation.trajectory import simulate_observables

    result: Trajectory | Comparison
    with source.placing_errors():
        if compare:
            result = _comparison(source.model, parameters, until, steps)
        elif observe or file_format in _PICTURES:
            result = simulate_observables(_with_something_to_draw(source.model), until, steps)
        else:
            result = simulate(source.model, until, steps)
    if until is None and source.model.options.until is None:
        end = (result if isinstance(result, Trajectory) else result.original).times[-1]
        warn(f"Simulated until {end:g}. Choose another time with --until.")
    names = shown_names(source.model)
    if file_format == "csv" and not readable_names and (output or not sys.stdout.isatty()):
        # A program finds its columns under the names that it knows: the ids, or what it asked for.
        by_id = {word for text in observe for word in words_in(text)}
        names = {key: shown for key, shown in names.items() if observe and key not in by_id}
    result = _relabelled(result, names)
    if output is None:
        show(csv_table(result).removesuffix("\n"))
    else:
        write_output(output, csv_table(result) if file_format == "csv" else _picture(result, file_format))
        warn(f"Wrote {output}")


def _format_of(output: Path | None) -> str:
    """Refuses before any work is done."""
    file_format = output.suffix.lower().removeprefix(".") if output else "csv"
    if file_format not in ("csv", *_PICTURES):
        raise click.BadParameter("the suffixes are .csv, .png and .svg", param_hint="'-o'")
    if file_format in _PICTURES and find_spec("matplotlib") is None:
        raise Failure(
            "error: a plot needs matplotlib: run `pip install matplotlib`, or write .csv", WRONG_CALL
        )
    return file_format


def _comparison(
    model: Model, parameters: ParameterMode | None, until: float | None, steps: int
) -> "Comparison":
    from lumpwise.simulation import compare

    reduction = reduce(model, parameters=parameters)
    for line in (headline(reduction), *(f"Warning: {warning}" for warning in reduction.warnings)):
        warn(harmless(line))
    comparison = compare(reduction, until, steps)
    warn(harmless(str(_relabelled(comparison, shown_names(model)))))
    return comparison


def _relabelled(result: "Trajectory | Comparison", names: Mapping[str, str]) -> "Trajectory | Comparison":
    from lumpwise.simulation import Trajectory

    def label(key: str) -> str:
        return names.get(key) or with_names_shown(key, names)

    def relabel(trajectory: Trajectory) -> Trajectory:
        values = {label(key): column for key, column in trajectory.values.items()}
        # An observable's own label may be a display name too.
        return replace(trajectory, values=values) if len(values) == len(trajectory.values) else trajectory

    if isinstance(result, Trajectory):
        return relabel(result)
    original, reduced = relabel(result.original), relabel(result.reduced)
    return replace(result, original=original, reduced=reduced, observable=label(result.observable))


def _with_something_to_draw(model: Model) -> Model:
    every_species = tuple(Observable(name(species.name)) for species in model.species)
    return replace(model, observables=model.observables or every_species)


def _picture(result: "Trajectory | Comparison", file_format: str) -> bytes:
    from lumpwise.output.picture import MOST_CURVES, draw
    from lumpwise.simulation import Trajectory

    curves = len((result if isinstance(result, Trajectory) else result.original).values)
    if curves > MOST_CURVES:
        warn(f"Drawing the first {MOST_CURVES} of {curves:,} curves. Choose others with --observe.")
    return draw(result, file_format)
