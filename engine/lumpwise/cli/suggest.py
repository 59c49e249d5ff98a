"""`lumpwise suggest`."""

import json
from pathlib import Path
from typing import Any

import click

from lumpwise.cli.common import (
    FILE,
    Source,
    check_target,
    export,
    observe_option,
    read_options,
    read_source,
    show,
    warn,
)
from lumpwise.explain.reasons import Explainer, chain
from lumpwise.lumping.pipeline import reduce_model
from lumpwise.lumping.settings import SUGGESTION_SECONDS, Settings
from lumpwise.observables import id_of
from lumpwise.output.suggestions import applied_model, as_json, as_shown, full_report, summary
from lumpwise.proof.algebra.budget import Budget
from lumpwise.suggestions.search import find_suggestions
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.model.aliases import shown_labels, shown_names, with_names_shown
from lumpwise_dsl.sources import ReadOptions


@click.command("suggest")
@click.argument("file", type=FILE)
@observe_option
@click.option("--parameters", type=click.Choice(["symbolic", "values"]), help="As for `reduce`.")
@click.option(
    "--budget", type=float, default=SUGGESTION_SECONDS, metavar="SECONDS", help="Time for the search (10)."
)
@click.option(
    "--why",
    multiple=True,
    metavar="SPECIES",
    help="Say why it stays instead. For two: why they do not merge.",
)
@click.option("--json", "as_data", is_flag=True, help="Print JSON.")
@click.option(
    "--apply",
    "chosen",
    type=click.IntRange(1),
    metavar="N",
    help="Write the model with suggestion N applied.",
)
@click.option(
    "-o", "--output", type=FILE, metavar="OUT", help="Where --apply writes. The suffix picks the format."
)
@read_options
def command(
    file: Path,
    observe: tuple[str, ...],
    parameters: Any,
    budget: float,
    why: tuple[str, ...],
    as_data: bool,
    chosen: int | None,
    output: Path | None,
    **options: Any,
) -> None:
    """List the proved ways to make a model smaller, smallest first."""
    if (chosen is None) != (output is None):
        raise click.UsageError("--apply and -o go together")
    if why and (len(why) > 2 or as_data or output):
        raise click.UsageError("--why takes one or two species, and goes with neither --json nor --apply")
    try:
        settings = Settings(parameters, budget=budget)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
    check_target(output)
    source = read_source(file, ReadOptions(**options), observe)
    warn(source.warnings)
    if why:
        show(_explanation(source, settings, why))
        return
    with source.placing_errors():
        found = find_suggestions(source.model, settings)
    if chosen is None or output is None:
        show(json.dumps(as_json(found)) if as_data else full_report(found))
        return
    if chosen > len(found.suggestions):
        raise click.BadParameter(f"there are {len(found.suggestions)} suggestions", param_hint="'--apply'")
    suggestion = found.suggestions[chosen - 1]
    export(applied_model(suggestion, found, file.name), source, output)
    show(json.dumps(as_json(found)) if as_data else summary(as_shown(suggestion, found), found))
    warn(f"Wrote {output}")


def _explanation(source: Source, settings: Settings, asked: tuple[str, ...]) -> str:
    try:
        asked = tuple(id_of(species, source.model) for species in asked)
    except ModelError as error:
        raise click.BadParameter(error.diagnostics[0].message, param_hint="'--why'") from None
    with source.placing_errors():
        reduction = reduce_model(source.model, Settings(settings.parameters))
    for species in asked:
        if species not in reduction.species:
            raise click.BadParameter(f"{species!r} is not a species that changes", param_hint="'--why'")
    explainer = Explainer(reduction, Budget(None))
    lines = []
    for species in asked:
        reasons = [f"  {reason.words}" for reason in chain(explainer.steps, species)]
        lines += (
            [f"{species} is needed:", *reasons]
            if reasons
            else [f"{species} drops out: no observable depends on it."]
        )
    if len(asked) == 2 and explainer.steps.keys() >= set(asked):
        reason = explainer.tell_apart(*asked)
        lines.append(f"They do not merge: {reason.words}." if reason else "They merge.")
    names = shown_labels(source.model) | shown_names(source.model)
    return "\n".join(with_names_shown(line, names) for line in lines)
