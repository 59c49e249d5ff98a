"""`lumpwise reduce`."""

from decimal import Decimal
from pathlib import Path
from typing import Any, get_args

import click

from lumpwise.cli.common import (
    FILE,
    check_target,
    export,
    observe_option,
    parameters_option,
    read_options,
    read_source,
    show,
    warn,
)
from lumpwise.cli.request import Request
from lumpwise.lumping.reduction import Method
from lumpwise.lumping.settings import Settings
from lumpwise_dsl.collector import kept_for_good
from lumpwise_dsl.sources import ReadOptions


class Share(click.ParamType[float]):
    """`5%` or `0.05`."""

    name = "share"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        text = str(value).strip()
        try:
            share = float(Decimal(text.removesuffix("%")).scaleb(-2 * text.endswith("%")))
        except (ArithmeticError, ValueError):
            self.fail(f"write a percentage like 5%, or a fraction like 0.05, not `{text}`", param, ctx)
        if 1 <= share < 100 and not text.endswith("%"):
            self.fail(f"{text} would be {100 * share:g}%; did you mean {text}%?", param, ctx)
        if not 0 <= share < 1:
            self.fail(f"it must be at least 0 and below 100%, not {text}", param, ctx)
        return share


@click.command("reduce")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@observe_option
@parameters_option
@click.option(
    "--method", type=click.Choice(get_args(Method)), default="auto", help="All give the same result."
)
@click.option(
    "--epsilon", type=float, default=Settings.epsilon, help="The error bound of a result left unproved."
)
@click.option("--seed", type=int, default=Settings.seed, help="Seeds the search's random choices.")
@click.option(
    "--budget",
    type=float,
    default=Settings.budget,
    metavar="SECONDS",
    help="Time for the proof, or for an approximation (30; inf for none).",
)
@click.option(
    "--eliminate-conserved",
    is_flag=True,
    help="Then turn each conserved total into a parameter. Needs no observable.",
)
@click.option(
    "--fewer-parameters/--no-fewer-parameters",
    default=None,
    help="Then remove the parameters that measuring the observables cannot tell apart.",
)
@click.option(
    "--tolerance",
    type=Share(),
    metavar="5%",
    help="Approximate, with at most this measured error. 0 is exact.",
)
@click.option("--until", type=float, metavar="TIME", help="With a tolerance: the end of the time span.")
@click.option(
    "--vary",
    type=Share(),
    metavar="10%",
    help="With a tolerance: how far parameters and initial values stray.",
)
@click.option(
    "--protect", multiple=True, metavar="SPECIES", help="With a tolerance: a species that no step may touch."
)
@click.option("--json", "as_data", is_flag=True, help="Print JSON: one line for each file.")
@click.option(
    "-o", "--output", type=FILE, metavar="OUT", help="Write the reduced model. The suffix picks the format."
)
@read_options
def command(
    files: tuple[Path, ...],
    observe: tuple[str, ...],
    as_data: bool,
    eliminate_conserved: bool,
    fewer_parameters: bool | None,
    output: Path | None,
    erode_dialect: Any,
    ignore_events: bool,
    **choices: Any,
) -> None:
    """Find and prove the smallest model that keeps the observables, or approximate it within a tolerance."""
    approximation = {key: choices.pop(key) for key in ("tolerance", "until", "vary")}
    approximation["protect"] = choices.pop("protect") or None
    try:
        settings = Settings(**choices)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    request = Request(
        ReadOptions(erode_dialect, ignore_events),
        observe,
        settings,
        as_data,
        eliminate_conserved,
        approximation,
        fewer_parameters,
    )
    if len(files) > 1:
        if output is not None:
            raise click.UsageError("-o takes the reduction of one file, but several are given")
        from lumpwise.cli.batch import reduce_files

        click.get_current_context().exit(reduce_files(files, request))
    check_target(output)
    with kept_for_good() as kept:
        kept.append(source := read_source(files[0], request.options, observe))
    warn(source.warnings)
    reduction = request.reduce(source, alone=True)
    if output is not None:
        export(reduction, source, output)
    show(request.present(source, reduction), marked=reduction.is_approximate and not as_data)
    if output is not None:
        warn(f"Wrote {output}")
