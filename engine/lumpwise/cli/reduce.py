"""`lumpwise reduce`."""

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
from lumpwise_dsl.sources import ReadOptions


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
    help="Time for the proof (30; inf for none).",
)
@click.option(
    "--eliminate-conserved",
    is_flag=True,
    help="Then turn each conserved total into a parameter. Needs no observable.",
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
    output: Path | None,
    erode_dialect: Any,
    ignore_events: bool,
    **choices: Any,
) -> None:
    """Find and prove the smallest model that keeps the observables."""
    try:
        settings = Settings(**choices)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    request = Request(
        ReadOptions(erode_dialect, ignore_events), observe, settings, as_data, eliminate_conserved
    )
    if len(files) > 1:
        if output is not None:
            raise click.UsageError("-o takes the reduction of one file, but several are given")
        from lumpwise.cli.batch import reduce_files

        click.get_current_context().exit(reduce_files(files, request))
    check_target(output)
    source = read_source(files[0], request.options, observe)
    warn(source.warnings)
    reduction = request.reduce(source)
    if output is not None:
        export(reduction, source, output)
    show(request.present(source, reduction))
    if output is not None:
        warn(f"Wrote {output}")
