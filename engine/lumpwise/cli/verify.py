"""`lumpwise verify`."""

import json
import math
from pathlib import Path
from typing import Any

import click

from lumpwise.cli.common import FILE, MODEL_ERROR, Source, read_options, read_source, show, warn
from lumpwise.lumping.settings import Settings
from lumpwise.proof.system import build_system
from lumpwise.verification import Judgement
from lumpwise.verification.claims import verify_models
from lumpwise_dsl.diagnostics.lines import LineIndex
from lumpwise_dsl.sources import ReadOptions


@click.command("verify")
@click.argument("original", type=FILE)
@click.argument("reduced", type=FILE)
@click.option(
    "--budget",
    type=click.FloatRange(min=0),
    default=Settings.budget,
    metavar="SECONDS",
    help="Time for the proof (30; inf for none).",
)
@click.option("--seed", type=int, help="Measure an approximate file in other scenarios than it was.")
@click.option("--json", "as_data", is_flag=True, help="Print JSON.")
@read_options
def command(
    original: Path, reduced: Path, budget: float, seed: int | None, as_data: bool, **options: Any
) -> None:
    """Check an exported .lump or SBML file against its original, with no search.

    The error of an approximate file is measured again.
    """
    first, second = read_source(original, ReadOptions(**options)), read_source(reduced, ReadOptions())
    warn(first.warnings)
    warn(second.warnings)
    try:
        with second.placing_errors():
            judgement = verify_models(first.model, second.model, budget, seed)
    except click.ClickException:
        # An error of the original itself belongs to its own file.
        with first.placing_errors():
            build_system(first.model)
        raise
    line = _line(judgement, second)
    if as_data:
        fields = {
            key: getattr(judgement, key) for key in ("status", "message", "part", "observables", "conditions")
        }
        if judgement.error is not None:
            fields["error"] = judgement.error if math.isfinite(judgement.error) else None
        show(json.dumps({**fields, "line": line}))
    else:
        show(
            str(judgement) + f"\n  --> {reduced}:{line}" * bool(line),
            marked=judgement.status == "approximate",
        )
    if judgement.part == "event" and second.model.caveats and not second.model.events:
        warn("hint: if the reduction was made with --ignore-events, pass that here too")
    click.get_current_context().exit(0 if judgement.status in ("proved", "approximate") else MODEL_ERROR)


def _line(judgement: Judgement, reduced: Source) -> int | None:
    span = reduced.reading.places.get(judgement.subject) if judgement.subject else None
    return None if span is None else LineIndex(reduced.reading.text).position(span.start)[0] + 1
