"""The proof that a reduced model is exact. It trusts nothing from the search or from the tidying.

It shows that each of the `identities` holds, and that the reduced model brings no new division by zero.
"""

from random import Random

from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.identity import Identities
from lumpwise.proof.algebra.partition import vanishing_parts
from lumpwise.proof.algebra.points import Point, degree_bounds
from lumpwise.proof.algebra.residues import Residues, random_prime
from lumpwise.proof.algebra.terms import Terms, difference
from lumpwise.proof.identities import Forms, Identity, Pair, RefutedError
from lumpwise.proof.parameters import Formulas
from lumpwise.proof.starts import declared_point
from lumpwise.proof.system import PROVED_PARTS, System
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.builtins import COMPARISONS, CONNECTIVES
from lumpwise_dsl.model import Model, Reaction
from lumpwise_dsl.model.coverage import require_handled

__all__ = ["Claim", "RefutedError", "UndefinedError", "UnequalError"]


class UnequalError(RefutedError):
    def __init__(self, identity: Identity) -> None:
        super().__init__(identity.part, f"{identity.words} is not the original's", identity.subject)
        self.identity = identity


class UndefinedError(RefutedError):
    """At the declared values, `atom` is a divisor that is zero or a call that is undefined."""

    def __init__(self, atom: int, at_start: bool) -> None:
        when = "at time 0" if at_start else "at the declared values"
        super().__init__("divisor", f"the reduced model is undefined {when}, where the original is defined")
        self.atom = atom


class Claim:
    """That `reduced` describes the `forms` of the system exactly, with its new `parameters` at their formulas.

    Any step may raise RefutedError.
    """

    def __init__(
        self, system: System, forms: Forms, reduced: Model, parameters: Formulas | None = None
    ) -> None:
        for model in (system.model, reduced):
            require_handled(model, PROVED_PARTS, "the proof", "unsupported-construct")
        self._algebra, self._is_rescaled = system.algebra, bool(parameters)
        try:
            self._pair = Pair(system, forms, reduced, parameters or {})
            self._identities = list(self._pair.identities())
        except ZeroDivisionError:
            raise RefutedError("divisor", "the reduced model divides by zero") from None
        except ModelError as error:
            first = error.diagnostics[0]
            raise RefutedError("divisor", f"in the reduced model, {first.message}", first.subject) from error
        self.open_identities = [
            (identity, residual)
            for identity in self._identities
            if (residual := difference(identity.original, identity.reduced))
        ]

    def prove(self, budget: Budget) -> None:
        """Exact arithmetic, and no random choice. Raises OutOfBudgetError."""
        budget.check()
        is_zero = Identities(self._algebra, budget).is_zero
        for identity, residual in self.open_identities:
            parts = vanishing_parts(self._algebra, residual) if self._is_rescaled else [residual]
            if not all(map(is_zero, parts)) and (len(parts) == 1 or not is_zero(residual)):
                raise UnequalError(identity)
        self.check_defined()

    def spot_check(self, epsilon: float, random: Random) -> float:
        """Try random points, and return a bound below `epsilon` on the chance that a false claim passed.

        A non-zero numerator vanishes at a random point with probability degree/prime, and a random prime of
        128 bits divides all its coefficients with probability far below 2^-64.
        """
        residuals = [residual for _, residual in self.open_identities]
        chance = (1 + degree_bounds(self._algebra, residuals)[0]) * 2.0**-64
        bound = 1.0
        while bound > epsilon:
            point = Point(self._algebra, Residues(random_prime(random, 128), random))
            for identity, residual in self.open_identities:
                if point.value(residual):
                    raise UnequalError(identity)
            bound *= chance
        self.check_defined()
        return bound

    def check_defined(self) -> None:
        """At the declared values, no divisor or call that the original lacks may fail: in general, or at time 0."""
        system, algebra = self._pair.system, self._algebra
        old, new = self._pair.normalizers
        monomials = set[int]().union(*self._pair.variables.values())
        divisors = {a for monomial in monomials for a, order in algebra.monomials[monomial] if order < 0}
        divisors = divisors.union(*(each.divisors for each in new))
        divisors = divisors.difference(system.divisors, *(each.divisors for each in old))
        calls = (
            set[int]().union(*(each.calls for each in new)).difference(system.calls, *(e.calls for e in old))
        )
        for seed in (0, None) if divisors or calls else ():
            point = declared_point(system, seed)
            failing = [atom for atom in sorted(divisors) if point.may_vanish(algebra.of_atom(atom))]
            failing += [atom for atom in sorted(calls) if not point.value(algebra.of_atom(atom)).is_finite()]
            if failing and all(point.value(flow).is_finite() for flow in self._original_parts()):
                raise UndefinedError(failing[0], seed is None)

    def _original_parts(self) -> list[Terms]:
        """The flows of the states in the macro-variables, and the observables."""
        system = self._pair.system
        states = [a for a in self._algebra.atoms_in(self._pair.variables.values()) if a < len(system.states)]
        observed = [identity.original for identity in self._identities if identity.part == "observable"]
        return [*(system.flows[state] for state in states), *observed]

    def flux(self, reaction: Reaction) -> Terms:
        """That of a reaction of the reduced model, in the original's states."""
        return self._pair.flux(reaction)

    def opaque_functions(self) -> tuple[str, ...]:
        """Those in the macro-variables or the reduced dynamics. Identities of theirs might allow less."""
        algebra = self._algebra
        if all(atom.kind != "call" for atom in algebra.atoms[algebra.time :]):
            return ()
        dynamic = [
            each.reduced for each in self._identities if each.part in ("equation", "observable", "event")
        ]
        used = set(algebra.atoms_in([*self._pair.variables.values(), *dynamic]))
        # A trigger's own comparisons are no reservation: an event that matters must keep them.
        triggers = [jump.timing["trigger"] for jump in self._pair.system.jumps]
        triggers += [
            arg for atom in algebra.atoms[algebra.time :] if atom.kind == "input" for arg in atom.args
        ]
        used -= {
            a for a in algebra.atoms_in(triggers) if algebra.atoms[a].label in (*COMPARISONS, *CONNECTIVES)
        }
        return tuple(
            sorted({algebra.atoms[atom].label for atom in used if algebra.atoms[atom].kind == "call"})
        )
