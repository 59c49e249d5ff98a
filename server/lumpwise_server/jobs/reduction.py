"""Reducing a snapshot of a text. This runs in a worker."""

from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import replace

from lumpwise.lumping.pipeline import reduce_in_stages
from lumpwise.lumping.reduction import Reduction, definition_lines
from lumpwise.lumping.settings import Settings as EngineSettings
from lumpwise.output import report
from lumpwise.output.verdict import verdict_of
from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.model.dependencies import Dependencies
from lumpwise_server.jobs.packing import pack
from lumpwise_server.jobs.reading import take_reading
from lumpwise_server.jobs.rescaling import savings_of
from lumpwise_server.jobs.results import Result, fingerprint
from lumpwise_server.messages import shortened
from lumpwise_server.settings import Settings

_LINE_CHARACTERS = 2_000
_EQUATION_CHARACTERS = 50_000
_WARM_UP = """
parameter v = 1, K = 2
A -> B rate mm(A + C, v, K)
C -> B rate v*C/K
observe B
"""


def reduce_text(text: str, format_key: str, settings: Settings) -> Iterator[Result]:
    """The probable result, then the proved one. The proof needs no budget, since the job has a time limit."""
    model = take_reading(text, format_key, settings.read_options).require_model()
    # Between the stages too: a collection would search all that the reduction has made, only to find it alive.
    with nullcontext() if model.options.fewer_parameters else collector_paused():
        chosen = EngineSettings(
            settings.parameter_mode_of(model), settings.method, settings.epsilon, budget=None
        )
        found, result = None, None
        for reduction in reduce_in_stages(model, chosen):
            if model.options.fewer_parameters:
                result = _rescaled(reduction, text, settings)
            # A proof changes only the verification, and describing a large reduction takes as long as finding it.
            elif result is not None and reduction.variables is found:
                result = replace(result, verdict=verdict_of(reduction), verification=reduction.verification)
            else:
                lump_text = text if format_key == "lump" else ""
                found, result = reduction.variables, result_of(reduction, fingerprint(text), lump_text)
            yield result


def _rescaled(lumping: Reduction, text: str, settings: Settings) -> Result:
    """Each stage is rescaled, so that no export lacks what the file asks for. Both must fit in the time limit."""
    from lumpwise.rescaling.pipeline import with_fewer_parameters

    reduction = with_fewer_parameters(lumping, EngineSettings(budget=settings.time_limit / 3 or None))
    return replace(result_of(reduction, fingerprint(text)), packed_lumping=pack(lumping))


def warm_up() -> None:
    """Load what a first job would otherwise wait for."""
    list(reduce_text(_WARM_UP, "lump", Settings()))


@collector_paused()
def result_of(reduction: Reduction, source_fingerprint: bytes, lump_text: str = "") -> Result:
    macro_variables = [variable for variable in reduction.variables if not variable.is_species]
    equations = report.equation_lines(reduction)
    definitions = zip(macro_variables, definition_lines(reduction), strict=not reduction.totals)
    dropped_parameters = frozenset(reduction.dropped_parameters)
    scaled = _scaled(reduction)
    return Result(
        verdict=verdict_of(reduction),
        verification=reduction.verification,
        species_count=len(reduction.species),
        dimension=reduction.dimension,
        definitions={variable.name: shortened(line, _LINE_CHARACTERS) for variable, line in definitions},
        equations=tuple(_first_lines(equations)),
        equation_count=len(equations),
        merged=_merged(reduction, scaled),
        # With parameters as states, those that drop out are among both.
        dropped=frozenset(reduction.dropped) - dropped_parameters,
        dropped_parameters=dropped_parameters - _replaced_by_formula(reduction, dropped_parameters),
        warnings=reduction.warnings,
        tolerance=reduction.original.options.tolerance,
        savings=savings_of(reduction),
        scaled=scaled,
        source_fingerprint=source_fingerprint,
        packed=pack(reduction, lump_text),
    )


def _scaled(reduction: Reduction) -> dict[str, str]:
    names = reduction.rescaling.scaled if reduction.rescaling else {}
    return {next(iter(v.form)): v.name for v in reduction.variables if v.name in names and len(v.form) == 1}


def _merged(reduction: Reduction, scaled: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """A species that also stays by itself is not merged, and nor is any in a mere change of variables."""
    if reduction.dimension == len(reduction.species):
        return {}
    kept = {variable.name for variable in reduction.variables if variable.is_species}.union(scaled)
    merged: dict[str, list[str]] = {}
    for variable in reduction.variables:
        for species in variable.form:
            if species not in kept:
                merged.setdefault(species, []).append(variable.name)
    return {species: tuple(names) for species, names in merged.items()}


def _replaced_by_formula(reduction: Reduction, dropped: frozenset[str]) -> set[str]:
    """`a3 = a2` leaves no `a3` in the reduced model, but may be the very reason for the reduction."""
    values = {p.name: p.value for p in reduction.original.parameters if p.name in dropped and p.value}
    dependencies = Dependencies(values)
    mentioned = (used for uses in dependencies.graph.values() for used in uses)
    kept = [used for used in mentioned if used.kind == "name" and used.text not in dropped]
    return {each.text for each in dependencies.dependents(kept)} & dropped


def _first_lines(lines: Iterable[str]) -> Iterator[str]:
    room = _EQUATION_CHARACTERS
    for line in lines:
        yield shortened(line, _LINE_CHARACTERS)
        room -= min(len(line), _LINE_CHARACTERS)
        if room < 0:
            return
