"""The new parameters of a reduced model.

Each stands for a formula in the original's constants, or for such a formula times a parameter that events assign.
"""

from collections.abc import Collection, Iterator, Mapping

from flint import arb

from lumpwise.proof.algebra.balls import RealPoint
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import Terms, difference
from lumpwise.proof.events import Jump
from lumpwise.proof.starts import declared_point, start_normalizer
from lumpwise.proof.system import System
from lumpwise_dsl.expr.graph import Expr, name
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.dependencies import start_values

Formulas = Mapping[str, Expr]
# A new parameter to the input that it is a multiple of, and the constant factor.
ScaledInputs = dict[str, tuple[str, Terms]]


def objection(
    system: System, reduced: Model, meanings: Mapping[str, Terms], rows: Collection[str]
) -> str | None:
    """Why these cannot be new parameters, or why those that are taken to be positive cannot be."""
    algebra, normalize = system.algebra, system.normalize
    if not meanings and not algebra.positive:
        return None
    own = {item.name for group in (reduced.parameters, reduced.compartments) for item in group}
    declared, scaled = system.model.declared_names(), scaled_inputs(system, meanings)
    taken = reduced.declared_names()
    for key, meaning in meanings.items():
        if key not in own or key in rows:
            return f"`{key}` is defined as a new parameter, but is no parameter of the reduced model"
        if key in scaled:
            if scaled[key][0] in taken:
                return f"`{key}` is a multiple of `{scaled[key][0]}`, which the reduced model has twice"
            taken.add(scaled[key][0])
        elif not algebra.is_constant(meaning):
            return f"the new parameter `{key}` is not constant in the original"
        if key in declared and not normalize.canonical.equal(meaning, normalize(name(key))):
            return f"the new parameter `{key}` has a name that means something else in the original"
    point = declared_point(system, seed=0)
    for key in sorted(algebra.positive):
        if key not in declared or key in normalize.bound or key in normalize.expansions:
            return f"`{key}` is taken to be positive, but is no free parameter of the original"
        if not point.value(algebra.of_atom(algebra.parameter(key))) > 0:
            return f"`{key}` is taken to be positive, but its declared value is not"
    return None


def scaled_inputs(system: System, meanings: Mapping[str, Terms]) -> ScaledInputs:
    algebra, found = system.algebra, {}
    for key, meaning in meanings.items():
        if len(meaning) == 1:
            ((monomial, number),) = meaning.items()
            constant, varying = algebra.split(monomial)
            for source in system.inputs:
                if system.normalize.bound[source] == {varying: 1}:
                    found[key] = source, {constant: number}
    return found


def unscaled(jump: Jump, inputs: ScaledInputs, system: System) -> Jump:
    """An event of the reduced model, with each assignment to a multiple of an input as one to that input."""
    algebra, values = system.algebra, dict(jump.values)
    for key, (source, factor) in inputs.items():
        if key in values:
            values[source] = algebra.times_constant(values.pop(key), algebra.power(factor, -1))
    return jump._replace(values=values)


def differing_values(
    system: System, reduced: Model, formulas: Formulas
) -> Iterator[tuple[str, Terms, Terms]]:
    """Each new parameter's formula and its value, at the declared values, unless they agree to a double's last digit.

    SBML holds values as doubles. A parameter needs no value where one in its formula has none.
    """
    if not formulas:
        return
    algebra, canonical = system.algebra, system.normalize.canonical
    before = start_normalizer(system.model, canonical, ())
    values = start_values(reduced)
    after = start_normalizer(reduced, canonical, ())
    numbers = RealPoint(algebra, lambda _: arb("nan"))
    for key, formula in formulas.items():
        exact, given = before(formula), after(name(key))
        if key not in values and _has_parameters(before, exact):
            continue
        if not abs(numbers.value(difference(exact, given))) <= abs(numbers.value(exact)) / 2**51:
            yield key, exact, given


def _has_parameters(normalize: Normalizer, terms: Terms) -> bool:
    algebra = normalize.algebra
    return any(algebra.atoms[atom].kind == "parameter" for atom in algebra.atoms_in([terms]))
