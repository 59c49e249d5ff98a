"""Curated BioModels: each loads and reduces, and the exported reduction follows the original."""

import gzip
import json
from contextlib import suppress
from itertools import chain

import libsbml
import numpy as np

import lumpwise
from lumpwise.output.export import render
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.formats import lump
from tests.corpus_run import Finding, cause_of
from tests.outside_judges import consistency_errors, load_runner, run, run_symbols, selection_for

LOADS = "BioModels: models that load, also as .lump"
REFUSED = "BioModels: obstacles refused with their cause"
SMALL = "BioModels: dimensions at most the expected one"
PROVED = "BioModels: reductions proved within the default budget"
CONSISTENT = "BioModels: exported reductions that pass the consistency check"
FOLLOWS = "BioModels: observables that follow the original's"

_CAUSES = {
    "events": ["events"],
    "delay or rateOf": ["delays"],
    "fast": ["fast reactions"],
    "algebraic": ["algebraic rules"],
    "no kinetic law": ["no kinetic law"],
    "no states": ["no states", "no species"],
    "not SBML": ["web page"],
}

# Models run on scales from microseconds to years, so the times are spaced by ratio.
_TIMES = np.concatenate([[0], np.geomspace(1e-5, 1e4, 73)])
# Pairs of solver settings, a tight and a loose one. The second pair is for models with tiny amounts.
_SOLVERS = [
    ({"relative": 1e-11, "absolute": absolute}, {"relative": 1e-9, "absolute": 100 * absolute})
    for absolute in (1e-16, 1e-26)
]
_TOLERANCE = 1e-6
# This ends an oscillator's reference after some tens of periods.
_STEPS = 5_000


def cases(corpus):
    return sorted((corpus / "biomodels").glob("*.xml.gz"))


def check(path):
    item = path.name.partition(".")[0]
    expected = json.loads(path.with_name("expected.json").read_text())[item]
    if "obstacle" in expected:
        words = next(words for key, words in _CAUSES.items() if expected["obstacle"].startswith(key))
        refusal = _refusal(path)
        yield Finding(REFUSED, item, any(word in refusal for word in words), refusal)
        return
    try:
        model = lumpwise.load(path)
        lumpwise.parse(lump.write(model))
    except ModelError as error:
        yield Finding(LOADS, item, False, cause_of(error.diagnostics))
        return
    yield Finding(LOADS, item, True)
    references = reference_trajectories(
        gzip.decompress(path.read_bytes()).decode(), expected["dimension_at_most"]
    )
    for species, most in expected["dimension_at_most"].items():
        yield from _check_reduction(model, species, most, references.get(species), f"{item} {species}")


def _refusal(path):
    try:
        lumpwise.reduce(lumpwise.load(path))
    except ModelError as error:
        return "; ".join(diagnostic.message for diagnostic in error.diagnostics)
    return ""


def _check_reduction(model, species, most, reference, item):
    try:
        reduction = lumpwise.reduce(model, f"`{species}`")
        exported = render(reduction, "sbml")
    except ModelError as error:
        for failed in (SMALL, PROVED):
            yield Finding(failed, item, False, cause_of(error.diagnostics))
        return
    yield Finding(SMALL, item, reduction.dimension <= most, f"{reduction.dimension}, expected at most {most}")
    yield Finding(PROVED, item, reduction.verification.status == "proved")
    errors = consistency_errors(exported)
    yield Finding(CONSISTENT, item, not errors, "".join(errors[:1]))
    if reference is None:
        yield Finding(FOLLOWS, item, None, "libRoadRunner gives no stable trajectory for the original")
    else:
        detail = departure(exported, species, reference)
        yield Finding(FOLLOWS, item, not detail, detail)


def reference_trajectories(original, symbols):
    """Each symbol's values at the first of `_TIMES`, for as long as two tolerances give the same ones.

    Beyond that the original is chaotic, or too hard for the solver, and there is nothing to follow.
    """
    document = libsbml.readSBMLFromString(original)
    selections = [selection_for(document.getModel(), symbol) for symbol in symbols]
    try:
        runner = load_runner(original)
    except RuntimeError:
        return {}
    references = {}
    for solvers in _SOLVERS:
        for symbol, values, others in zip(symbols, *_longest_runs(runner, selections, solvers), strict=True):
            while len(values) > 1 and not (agreeing := _agree(others, values, _TOLERANCE / 10)).all():
                values, others = values[: np.argmin(agreeing)], others[: np.argmin(agreeing)]
            if len(values) > 1:
                references.setdefault(symbol, values)
        if len(references) == len(symbols):
            break
    return references


def _longest_runs(runner, selections, solvers):
    for count in range(len(_TIMES), 1, -8):
        with suppress(RuntimeError):
            return [run(runner, selections, _TIMES[:count], steps=_STEPS, **solver).T for solver in solvers]
    return np.empty((len(solvers), len(selections), 0))


def departure(exported, symbol, reference):
    """Where the exported model leaves the reference. Empty if it follows with one of the solver settings."""
    times, departures = _TIMES[: len(reference)], []
    for solver in chain(*_SOLVERS):
        try:
            values = run_symbols(exported, [symbol], times, **solver)[:, 0]
        except RuntimeError as error:
            departures.append(f"libRoadRunner fails on the export: {str(error)[:120]}")
            continue
        agreeing = _agree(values, reference, _TOLERANCE)
        if agreeing.all():
            return ""
        first = np.argmin(agreeing)
        departures.append(f"{values[first]:.9g}, not {reference[first]:.9g}, at time {times[first]:.3g}")
    return departures[0]


def _agree(values, reference, tolerance):
    """Within `tolerance` times the reference's largest magnitude."""
    scale = np.abs(reference[np.isfinite(reference)]).max(initial=0)
    with np.errstate(invalid="ignore"):
        return np.abs(values - reference) <= tolerance * scale
