"""Search, build, check: the steps from a model to its reduction."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from random import Random

from lumpwise.lumping.cache import Cache, prepare
from lumpwise.lumping.reduced.basis import choose_basis
from lumpwise.lumping.reduced.builder import build_reduced
from lumpwise.lumping.reduced.tidy import numeric_value
from lumpwise.lumping.reduction import MacroVariable, Reduction
from lumpwise.lumping.search.space import Samples, find_space
from lumpwise.lumping.search.specialization import Problem, UnluckyError
from lumpwise.lumping.settings import Settings
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.residues import random_prime
from lumpwise.proof.algebra.terms import UNIT
from lumpwise.proof.checker import Claim, RefutedError, UndefinedError
from lumpwise.proof.linear_forms import LinearForm, linear_form, observed_of
from lumpwise.proof.status import Verification
from lumpwise.proof.system import System
from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.model import Model, Observable
from lumpwise_dsl.model.equations import Derivatives

_ATTEMPTS = 6


def reduce_model(
    model: Model,
    settings: Settings,
    cache: Cache | None = None,
    *,
    primes: Iterator[int] | None = None,
    deadline: Budget | None = None,
) -> Reduction:
    """The proved reduction, or the probable one if the proof runs out of its budget.

    `primes` replaces the random working primes, to show that no answer depends on luck. Past a `deadline`,
    all the work is given up with OutOfBudgetError.
    """
    with collector_paused():
        *_, result = _stages(model, settings, cache, primes, deadline, early=False)
    return result


def reduce_in_stages(model: Model, settings: Settings, cache: Cache | None = None) -> Iterator[Reduction]:
    """The probable reduction as soon as it is found, then the proved one unless the budget runs out."""
    return _stages(model, settings, cache, None, None, early=True)


def _stages(
    model: Model,
    settings: Settings,
    cache: Cache | None,
    primes: Iterator[int] | None,
    deadline: Budget | None,
    early: bool,
) -> Iterator[Reduction]:
    model = replace(model, parameter_mode=settings.parameters or model.parameter_mode)
    random = Random(settings.seed)
    source = Random(random.getrandbits(64))
    primes = primes or iter(lambda: random_prime(source), 0)
    seconds = {"reduce": 0.0, "prove": 0.0}
    with _timed(seconds, "reduce"):
        system, samples = prepare(model, cache)
        forms, functions = observed_of(system)
        problem = Problem(
            system, forms, settings.epsilon, deadline or Budget(None), functions=[*functions.values()]
        )
    failures, plain = 0, False
    first: Reduction | None = None
    while failures < _ATTEMPTS:
        try:
            with _timed(seconds, "reduce"):
                # Several failures are no longer bad luck, so the last attempts write the model the plainest way.
                found = _candidate(
                    problem, settings, samples, primes, random, plain or failures >= _ATTEMPTS // 2
                )
                first = first or found
                if len(problem.seeds) > len(forms):
                    bound = first.verification.lower_bound
                    unproved = replace(found.verification, lower_bound=bound, obstacle="divisor")
                    found = replace(found, verification=unproved)
            with _timed(seconds, "prove"):
                problem.budget.check()
                budget = deadline or Budget(settings.budget)
                claim = Claim(system, {v.name: v.form for v in found.variables}, found.model)
                opaque = () if found.dimension <= _rank_bound(forms) else claim.opaque_functions()
                unproved = replace(found.verification, opaque=opaque)
            if early:
                yield _probable(found, unproved, claim, settings, seconds)
            try:
                with _timed(seconds, "prove"):
                    claim.prove(budget)
            except OutOfBudgetError:
                if deadline is not None:
                    raise
                if not early:
                    yield _probable(found, unproved, claim, settings, seconds)
                return
        except UndefinedError:
            # First the same rows in lowest terms. Then the species of the rows with parameters stay apart.
            apart = _with_parameters(system, found) if plain else []
            problem = replace(problem, seeds=[*problem.seeds, *apart])
            failures, plain = failures + (plain and not apart), not apart
            continue
        except (UnluckyError, RefutedError, ZeroDivisionError):
            failures += 1
            if len(problem.seeds) == len(forms):
                first = None  # A lower bound is certain only once its candidate's identities hold.
            continue
        minimal = found.dimension == unproved.lower_bound and not opaque
        verification = replace(unproved, status="proved", minimal=minimal, error_bound=0.0)
        yield replace(found, verification=verification, seconds=dict(seconds))
        return
    message = f"no reduction passed the proof in {_ATTEMPTS} attempts, so none is shown"
    raise model_error("proof-failed", message, "This is a bug in Lumpwise. Please report it with the model.")


def _candidate(
    problem: Problem, settings: Settings, samples: Samples, primes: Iterator[int], random: Random, plain: bool
) -> Reduction:
    system, model = problem.system, problem.system.model
    space = find_space(problem, settings.method, primes, random, samples)
    labels = [_label(system, observable) for observable in model.observables]
    basis = choose_basis(system, space, list(zip(labels, problem.seeds, strict=False)))
    problem.budget.check()
    reduced = build_reduced(system, basis, cancel_first=plain)
    equations = Derivatives(reduced)
    variables = tuple(MacroVariable(key, form, equations) for key, form in basis.forms.items())
    unchecked = Verification("probable", False, space.lower_bound, error_bound=1.0)
    return Reduction(model, reduced, system.states, variables, space.method, unchecked, model.caveats)


def _with_parameters(system: System, found: Reduction) -> list[LinearForm]:
    """The species of the rows whose coefficients are not all numbers, each as a seed."""
    rows = [v.form for v in found.variables if any(numeric_value(c) is None for c in v.form.values())]
    apart = {species for row in rows for species in row}
    return [{index: {UNIT: 1}} for index, state in enumerate(system.states) if state in apart]


def _probable(
    found: Reduction, verification: Verification, claim: Claim, settings: Settings, seconds: dict[str, float]
) -> Reduction:
    with _timed(seconds, "prove"):
        bound = claim.spot_check(settings.epsilon, Random(settings.seed))
    return replace(found, verification=replace(verification, error_bound=bound), seconds=dict(seconds))


def _rank_bound(forms: list[LinearForm]) -> int:
    """A dimension that the observables force whatever the functions are: each new species adds one."""
    seen: set[int] = set()
    rank = 0
    for seed in sorted(forms, key=len):
        rank += not seen.issuperset(seed)
        seen.update(seed)
    return rank


def _label(system: System, observable: Observable) -> str:
    """The name that an observable may give its macro-variable: its own, unless that means something else."""
    value, model = observable.value, system.model
    if observable.name and value is not name(observable.name):
        return "" if observable.name in model.declared_names() else observable.name
    is_definition = value.kind == "name" and any(d.name == value.text for d in model.definitions)
    return value.text if is_definition and linear_form(system, system.normalize(value)) else ""


@contextmanager
def _timed(seconds: dict[str, float], key: str) -> Iterator[None]:
    start = time.perf_counter()
    try:
        with collector_paused():
            yield
    finally:
        seconds[key] += time.perf_counter() - start
