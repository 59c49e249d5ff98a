"""A draft in the engine's terms."""

from typing import NamedTuple

from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Algebra, Terms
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
    parts: list[tuple[Terms, int | None]] = [
        (flow, atom) for atom, flow in enumerate(right_hand_sides(model, draft.variables, normalize))
    ]
    parts += [(normalize(observable.value), None) for observable in model.observables]
    parts += [(bound[state], None) for state in inputs]
    parts += [(normalize(name(key)), atoms[key]) for key in draft.eliminated]
    for jump in jumps_of(model, normalize):
        parts += [(terms, None) for terms in jump.timing.values()]
        parts += [(terms, atoms[target]) for target, terms in jump.values.items()]
    return Equations(normalize, parts, dict(enumerate(states)), parameters)
