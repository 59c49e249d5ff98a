"""Observables and definitions as linear forms in a system's states."""

from collections.abc import Iterator
from typing import NamedTuple

from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.identity import Identities
from lumpwise.proof.algebra.terms import UNIT, Algebra, Terms, without_zeros
from lumpwise.proof.system import System, placed_terms, require_states
from lumpwise_dsl.diagnostics import Subject, model_error
from lumpwise_dsl.expr.printer import format_name

# A state's index to its coefficient, which is constant.
LinearForm = dict[int, Terms]


class Observed(NamedTuple):
    """For each observable, its linear part. One that is not linear has none, and is among the `functions`."""

    forms: list[LinearForm]
    functions: dict[int, Terms]


def observed_of(system: System) -> Observed:
    model = system.model
    require_states(model)
    if not model.observables:
        example = format_name(system.states[0]) if system.states else "A"
        hint = f"Add a line such as `observe {example}`, or pass `--observe {example}`."
        raise model_error(
            "no-observable", "there is no observable, so nothing says what the reduction must keep", hint
        )
    definitions = {definition.name for definition in model.definitions}
    observed = Observed([], {})
    hint = "Observe something that depends on a species."
    for index, observable in enumerate(model.observables):
        subject: Subject = ("observable", index)
        words = f"the observable `{observable.name or observable.value}`"
        terms = placed_terms(system.normalize, observable.value, subject, words)
        form = linear_form(system, terms, offset=True)
        if form is None:
            observed.functions[index] = terms
        elif not terms and not (observable.value.kind == "name" and observable.value.text in definitions):
            raise model_error("nonlinear-observable", f"{words} is always zero", hint, subject)
        observed.forms.append(form or {})
    atoms = system.algebra.atoms_in(observed.functions.values())
    if not any(observed.forms) and not any(atom < len(system.states) for atom in atoms):
        raise model_error(
            "nonlinear-observable", "no observable depends on a species", hint, ("observable", 0)
        )
    return observed


def linear_form(
    system: System, terms: Terms, multiply: bool = True, offset: bool = False
) -> LinearForm | None:
    """None unless `terms` are linear in the states, as they stand or, with `multiply`, multiplied out.

    With `offset`, a constant part is allowed, and left out.
    """
    algebra = system.algebra
    if multiply and not all(_is_state(algebra, algebra.split(monomial)[1]) for monomial in terms):
        try:
            terms = Identities(algebra, Budget(None, words=1_000_000)).multiply_out(terms)
        except OutOfBudgetError:
            return None
    form: LinearForm = {}
    for monomial, coefficient in terms.items():
        constant, varying = algebra.split(monomial)
        if offset and varying == UNIT:
            continue
        if not _is_state(algebra, varying):
            return None
        form.setdefault(algebra.monomials[varying][0][0], {})[constant] = coefficient
    return without_zeros({state: system.normalize.canonical.settled(c) for state, c in form.items()})


def linear_definitions(system: System) -> Iterator[tuple[str, LinearForm]]:
    """The `let`s that are plainly linear forms."""
    states = set(system.states) if system.model.definitions else set()
    for definition in system.model.definitions:
        products = (term.args for term in definition.value.args if term.kind == "product")
        if any(sum([factor.text in states for factor in factors]) > 1 for factors in products):
            continue
        try:
            terms = system.normalize(definition.value)
        except ZeroDivisionError:
            continue
        if form := linear_form(system, terms, multiply=False):
            yield definition.name, form


def _is_state(algebra: Algebra, monomial: int) -> bool:
    factors = algebra.monomials[monomial]
    return len(factors) == 1 and factors[0][1] == 1 and factors[0][0] < algebra.state_count
