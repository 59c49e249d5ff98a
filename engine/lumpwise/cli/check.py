"""`lumpwise check`."""

from pathlib import Path
from typing import Any

import click

from lumpwise.cli.common import FILE, Failure, read_options, read_source, show, warn
from lumpwise.proof.linear_forms import observed_of
from lumpwise.proof.system import build_system
from lumpwise_dsl.sources import ReadOptions


@click.command("check")
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=FILE)
@read_options
def command(files: tuple[Path, ...], **options: Any) -> None:
    """Report every error and warning in the files."""
    worst = 0
    for path in files:
        try:
            show(_check(path, ReadOptions(**options)))
        except Failure as failure:
            failure.show()
            worst = max(worst, failure.exit_code)
    click.get_current_context().exit(worst)


def _check(path: Path, options: ReadOptions) -> str:
    source = read_source(path, options)
    warn(source.warnings)
    model = source.model
    with source.placing_errors():
        system = build_system(model)
        if model.observables:
            observed_of(system)
    counts = {
        "parameter": model.parameters,
        "reaction": model.reactions,
        "ODE": model.odes,
        "event": model.events,
    }
    parts = [f"{len(items)} {word}{'s' * (len(items) > 1)}" for word, items in counts.items() if items]
    return f"{path}: ok, " + ", ".join([f"{len(model.species)} species", *parts])
