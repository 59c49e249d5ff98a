"""A draft in the engine's terms."""

from itertools import starmap
from typing import NamedTuple

from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra, Number, Terms, total
from lumpwise.proof.system import jumps_of, right_hand_sides
from lumpwise.rescaling.draft import Draft
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.model.inliner import callable_functions, formulas


class Equations(NamedTuple):
    """All that the model computes. `parts` pairs each function with the variable whose unit it has, if any.

    `variables` and `parameters` name the atoms that may be scaled. An eliminated variable has one too, for its `let`.
    """

    normalize: Normalizer
    parts: list[tuple[Terms, int | None]]
    variables: dict[int, str]
    parameters: dict[int, str]


def equations_of(draft: Draft) -> Equations:
    model = draft.model
    # What events assign is no constant, so it counts among the states.
    inputs = sorted(model.assigned_names().difference(draft.variables))
    states = [*draft.variables, *draft.eliminated, *inputs]
    algebra = Algebra(states)
    parameters = {algebra.parameter(key): key for key in draft.parameters}
    atoms = {state: atom for atom, state in enumerate(states)}
    bound = {state: algebra.of_atom(atoms[state]) for state in (*draft.variables, *inputs)}
    normalize = Normalizer(Canonical(algebra), bound, formulas(model), callable_functions(model))
    flows = right_hand_sides(model, draft.variables, normalize)
    parts: list[tuple[Terms, int | None]] = [
        (_cancelled(algebra, flow), atom) for atom, flow in enumerate(flows)
    ]
    parts += [(normalize(observable.value), None) for observable in model.observables]
    parts += [(bound[state], None) for state in inputs if state not in draft.inputs]
    parts += [(normalize(name(key)), atoms[key]) for key in draft.eliminated]
    for jump in jumps_of(model, normalize):
        parts += [(terms, None) for terms in jump.timing.values()]
        parts += [(terms, atoms[target]) for target, terms in jump.values.items()]
    return Equations(normalize, parts, dict(enumerate(states)), parameters)


def coefficients_of(algebra: Algebra, terms: Terms) -> dict[int, Terms]:
    """The constant that multiplies each varying monomial."""
    coefficients: dict[int, Terms] = {}
    for monomial, coefficient in terms.items():
        constant, varying = algebra.split(monomial)
        coefficients.setdefault(varying, {})[constant] = coefficient
    return coefficients


def _cancelled(algebra: Algebra, flow: Terms) -> Terms:
    """A flux that is split into the fractions `f` and `1 - f` does not depend on `f`. Terms would hide that."""

    def opened(monomial: int, coefficient: Number) -> Terms:
        factors = algebra.monomials[monomial]
        for atom, exponent in reversed(factors):
            if exponent == 1 and algebra.atoms[atom].kind == "sum":
                rest = algebra.intern(tuple(pair for pair in factors if pair[0] != atom))
                return algebra.times_term(algebra.atoms[atom].args[0], coefficient, rest)
        return {monomial: coefficient}

    parts = []
    for varying, constant in coefficients_of(algebra, flow).items():
        expanded = total(starmap(opened, constant.items())) if len(constant) > 1 else constant
        parts.append(algebra.times_term(min(constant, expanded, key=len), 1, varying))
    return total(parts)
