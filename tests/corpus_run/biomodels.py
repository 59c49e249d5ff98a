"""Curated BioModels: each loads and reduces, and the exported reduction is verified and follows the original."""

import gzip
import json
from contextlib import suppress
from dataclasses import replace
from math import isclose

import libsbml

import lumpwise
from lumpwise.output.export import render
from lumpwise.simulation.horizon import natural_horizon
from lumpwise.simulation.trajectory import simulate_observables
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.files import read_text
from lumpwise_dsl.formats import lump
from lumpwise_dsl.model import Observable
from lumpwise_dsl.model.aliases import source_ids, with_readable_names
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.dynamics import derivatives
from tests.corpus_run import Finding, cause_of
from tests.corpus_run.metadata import first_loss
from tests.corpus_run.trajectories import (
    ANY_SCALE,
    departure,
    events_matter,
    reference_trajectories,
    through_events,
)
from tests.outside_judges import consistency_errors

LOADS = "BioModels: models that load, also as .lump"
REFUSED = "BioModels: obstacles refused with their cause"
SMALL = "BioModels: dimensions at most the expected one"
PROVED = "BioModels: reductions proved within the default budget"
VERIFIED = "BioModels: .lump and SBML exports that `verify` proves"
CONSISTENT = "BioModels: exported reductions that pass the consistency check"
DESCRIBED = "BioModels: exported reductions that keep units, annotations and SBO terms"
READABLE = "BioModels: models with readable names whose exports are proved against the original"
FOLLOWS = "BioModels: observables that follow the original's"
EVENTS_LOAD = "BioModels with events: models that load, also as .lump"
EVENTS_PROVED = "BioModels with events: reductions proved"
EVENTS_FOLLOW = "BioModels with events: observables that follow the original's"
EVENTS_FIRE = "BioModels with events: models whose events move an observable in that span"

_CAUSES = {
    "delay or rateOf": ["delays"],
    "fast": ["fast reactions"],
    "algebraic": ["algebraic rules"],
    "no kinetic law": ["no kinetic law"],
    "no states": ["no states", "no species"],
    "not SBML": ["web page"],
}
_OBSERVED = 4


def cases(corpus):
    return sorted((corpus / "biomodels").glob("*.xml.gz"))


def check(path):
    item = path.name.partition(".")[0]
    expected = json.loads(path.with_name("expected.json").read_text())[item]
    has_events = expected.get("obstacle") == "events"
    if "obstacle" in expected and not has_events:
        words = next(words for key, words in _CAUSES.items() if expected["obstacle"].startswith(key))
        refusal = _refusal(path)
        yield Finding(REFUSED, item, any(word in refusal for word in words), refusal)
        return
    loads = EVENTS_LOAD if has_events else LOADS
    try:
        model = lumpwise.load(path)
        lumpwise.parse(lump.write(model))
    except ModelError as error:
        yield Finding(loads, item, False, cause_of(error.diagnostics))
        return
    yield Finding(loads, item, True)
    original = gzip.decompress(path.read_bytes()).decode()
    bounds = dict.fromkeys(_observed(model, original)) if has_events else expected["dimension_at_most"]
    grid = _grid_of_events(model) if has_events else ANY_SCALE
    references = reference_trajectories(original, bounds, grid)
    if has_events:
        detail = f"none does up to time {grid.times[-1]:.3g}, as far as libRoadRunner is stable"
        yield Finding(EVENTS_FIRE, item, events_matter(original, references, grid) or None, detail)
    for species, most in bounds.items():
        reference = references.get(species)
        yield from _check_reduction(model, original, species, most, reference, grid, f"{item} {species}")
    if bounds:
        yield from _check_readable_names(model, next(iter(bounds)), item)


def _refusal(path):
    try:
        lumpwise.reduce(lumpwise.load(path))
    except ModelError as error:
        return "; ".join(diagnostic.message for diagnostic in error.diagnostics)
    return ""


def _observed(model, original):
    """Two species on which events act most directly, and others from all over the list."""
    document, assigned = libsbml.readSBMLFromString(original), model.assigned_names()
    rates, ruled = derivatives(model), {ode.species for ode in model.odes}
    states = [s.name for s in model.species if not s.fixed or s.name in ruled]
    near = [key for key in states if key in assigned]
    near += [key for key in states if not assigned.isdisjoint(reachable_names(model, [rates[key]]))]
    near = list(dict.fromkeys(near))
    chosen = [*near[:1], *near[-1:], *states[:: max(1, len(states) // _OBSERVED)], *states]
    ids = (key if document.getElementBySId(key) else key.removesuffix("_amount") for key in chosen)
    return list(dict.fromkeys(ids))[:_OBSERVED]


def _grid_of_events(model):
    """The model's own span, or the first tenfold of it in which events act. Less if they end far earlier."""
    horizon = natural_horizon(model)
    assigned = tuple(Observable(name(key)) for key in sorted(model.assigned_names()))
    with suppress(ModelError):
        for until in (horizon * 10**power for power in range(4)):
            jumps = simulate_observables(replace(model, observables=assigned), until, 1).jumps
            if instants := [jump.time for jump in jumps if 0 < jump.time < 0.9 * until]:
                stops = [float(f"{time:.8g}") for time in instants]
                stops = [
                    stop
                    for stop, time in zip(stops, instants, strict=True)
                    if isclose(stop, time, rel_tol=1e-13)
                ]
                return through_events(min(until, 20 * instants[-1]), stops)
    return through_events(horizon, ())


def _check_reduction(model, original, species, most, reference, grid, item):
    """`most` is None for a model with events, which has no expected dimension."""
    proved, follows = (EVENTS_PROVED, EVENTS_FOLLOW) if most is None else (PROVED, FOLLOWS)
    try:
        reduction = lumpwise.reduce(model, f"`{species}`")
        exports = {key: render(reduction, key) for key in ("lump", "sbml")}
    except ModelError as error:
        for failed in (proved,) if most is None else (SMALL, proved):
            yield Finding(failed, item, False, cause_of(error.diagnostics))
        return
    if most is not None:
        detail = f"{reduction.dimension}, expected at most {most}"
        yield Finding(SMALL, item, reduction.dimension <= most, detail)
    yield Finding(proved, item, reduction.verification.status == "proved")
    for key, text in exports.items():
        objection = objection_to(model, text, key)
        yield Finding(VERIFIED, f"{item} as {key}", not objection, objection)
    errors = consistency_errors(exports["sbml"])
    yield Finding(CONSISTENT, item, not errors, "".join(errors[:1]))
    loss = first_loss(original, exports["sbml"])
    yield Finding(DESCRIBED, item, not loss, loss)
    if reference is None:
        yield Finding(follows, item, None, "libRoadRunner gives no stable trajectory for the original")
    else:
        detail = departure(exports["sbml"], species, reference, grid)
        yield Finding(follows, item, not detail, detail)


def _check_readable_names(model, species, item):
    readable = lumpwise.parse(lump.write(with_readable_names(model)))
    names = {source_id: key for key, source_id in source_ids(readable).items()}
    if names:
        reduction = lumpwise.reduce(readable, f"`{names.get(species, species)}`")
        objection = "".join(objection_to(model, render(reduction, key), key) for key in ("lump", "sbml"))
        yield Finding(READABLE, item, not objection, objection)


def objection_to(model, exported, format_key):
    """Empty if `verify` proves the exported text against the model."""
    try:
        judgement = lumpwise.verify(model, read_text(exported, format_key).require_model())
    except ModelError as error:
        return cause_of(error.diagnostics)
    return "" if judgement else judgement.headline
