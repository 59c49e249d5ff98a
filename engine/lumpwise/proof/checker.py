"""The proof that a reduced model is exact. It trusts nothing from the search or from the tidying.

It reads the macro-variables and the reduced model as the user gets them, puts `y = L·x` into the reduced
equations `y' = g(y)`, and shows that `L·f(x) - g(L·x)` is identically zero. It shows the same of each
observable minus its reduced counterpart.
"""

from collections.abc import Mapping
from itertools import starmap
from random import Random

from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.identity import Identities
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.points import Point, degree_bounds
from lumpwise.proof.algebra.residues import Residues, random_prime
from lumpwise.proof.algebra.terms import UNIT, Terms, accumulate, difference, without_zeros
from lumpwise.proof.system import System, expansions_of, right_hand_sides
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.inliner import callable_functions

# A macro-variable's name to its coefficients.
Forms = Mapping[str, Mapping[str, Expr]]


class RefutedError(Exception):
    """The reduced model is not an exact lumping of the original that keeps its observables."""


class Claim:
    """That `reduced` describes the `forms` of the system exactly. Any step may raise RefutedError."""

    def __init__(self, system: System, forms: Forms, reduced: Model) -> None:
        for model in (system.model, reduced):
            require_handled(model, ODE_PARTS, "the proof", "unsupported-construct")
        self._algebra = system.algebra
        try:
            self._sides, self._variables = _both_sides(system, forms, reduced)
        except (ZeroDivisionError, ModelError) as error:
            raise RefutedError(f"the reduced model is undefined: {error}") from error
        self._residuals = [terms for terms in starmap(difference, self._sides) if terms]

    def prove(self, budget: Budget) -> None:
        """Exact arithmetic, and no random choice. Raises OutOfBudgetError."""
        budget.check()
        if not all(map(Identities(self._algebra, budget).is_zero, self._residuals)):
            raise RefutedError("an equation does not hold")

    def spot_check(self, epsilon: float, random: Random) -> float:
        """Try random points, and return a bound below `epsilon` on the chance that a false claim passed.

        A non-zero numerator vanishes at a random point with probability degree/prime, and a random prime of
        128 bits divides all its coefficients with probability far below 2^-64.
        """
        chance = (1 + degree_bounds(self._algebra, self._residuals)[0]) * 2.0**-64
        bound = 1.0
        while bound > epsilon:
            point = Point(self._algebra, Residues(random_prime(random, 128), random))
            if any(point.value(terms) for terms in self._residuals):
                raise RefutedError("an equation does not hold")
            bound *= chance
        return bound

    def opaque_functions(self) -> tuple[str, ...]:
        """Those in the macro-variables or the reduced equations. Identities of theirs might allow less."""
        atoms = self._algebra.atoms
        if all(atom.kind != "call" for atom in atoms[self._algebra.time :]):
            return ()
        used = self._algebra.atoms_in([*self._variables, *(reduced for _, reduced in self._sides)])
        return tuple(sorted({atoms[atom].label for atom in used if atoms[atom].kind == "call"}))


def _both_sides(
    system: System, forms: Forms, reduced: Model
) -> tuple[list[tuple[Terms, Terms]], list[Terms]]:
    """Each identity's two sides, and the macro-variables, all in the original states."""
    original, algebra, normalize = system.model, system.algebra, system.normalize
    columns = {state: index for index, state in enumerate(system.states)}
    _check_declarations(original, forms, reduced)
    bound: dict[str, Terms] = {}
    lumped: list[Terms] = []
    for variable, form in forms.items():
        value: Terms = {}
        derivative: Terms = {}
        for state, coefficient in form.items():
            weight = normalize(coefficient)
            if state not in columns or not (weight.keys() == {UNIT} or algebra.is_constant(weight)):
                raise RefutedError(f"`{variable}` is not a linear form in the species")
            if weight.keys() == {UNIT}:
                accumulate(value, normalize.bound[state], weight[UNIT])
                accumulate(derivative, system.derivatives[columns[state]], weight[UNIT])
            else:
                accumulate(value, algebra.times_constant(normalize.bound[state], weight), 1)
                accumulate(derivative, algebra.times_constant(system.derivatives[columns[state]], weight), 1)
        bound[variable] = without_zeros(value)
        lumped.append(derivative)
    # A fixed species may have become a parameter whose value is a formula. It is still the same symbol.
    fixed = {species.name for species in original.species if species.fixed} - normalize.expansions.keys()
    expansions = {key: value for key, value in expansions_of(reduced).items() if key not in fixed}
    pull_back = Normalizer(normalize.canonical, bound, expansions, callable_functions(reduced))
    sides = list(zip(lumped, right_hand_sides(reduced, forms, pull_back), strict=True))
    for before, after in zip(original.observables, reduced.observables, strict=True):
        sides.append((normalize(before.value), pull_back(after.value)))
    return sides, list(bound.values())


def _check_declarations(original: Model, forms: Forms, reduced: Model) -> None:
    """Whatever is not a macro-variable is read as a constant, so it must be one."""
    changing = {s.name for s in reduced.species if not s.fixed} | {ode.species for ode in reduced.odes}
    if not changing <= forms.keys() <= {species.name for species in reduced.species}:
        raise RefutedError("the reduced model's species are not the macro-variables")
    if len(reduced.observables) != len(original.observables):
        raise RefutedError("an observable is lost")
