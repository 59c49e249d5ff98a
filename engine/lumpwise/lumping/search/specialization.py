"""A system modulo a prime, at one value of each symbolic parameter."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from lumpwise.lumping.search.span import BlockSpan, Span, Vector
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.points import Point, degree_bounds
from lumpwise.proof.algebra.residues import Residues, Scalar
from lumpwise.proof.algebra.terms import Algebra, Terms, accumulate, without_zeros
from lumpwise.proof.linear_forms import LinearForm
from lumpwise.proof.system import System
from lumpwise_dsl.memo import Memo

# A varying monomial to its coefficient: a residue, or an integer that stands for one.
Rates = dict[int, Scalar]


class UnluckyError(Exception):
    """The random choices hit a pole or lost rank. Others will do."""


@dataclass(frozen=True)
class Problem:
    """Find the smallest invariant space that holds `seeds` and the gradients of `functions`.

    The chance to stop early is at most `epsilon`. A repeated search may know the space's `dimension`. One that
    asks less than the whole space can say when it has `enough`.
    """

    system: System
    seeds: Sequence[LinearForm]
    epsilon: float
    budget: Budget
    dimension: int | None = None
    enough: Callable[[Span], bool] | None = None
    functions: Sequence[Terms] = ()

    def repeats(self, prime: int) -> int:
        """How many random gradients in a row must add nothing. A new one lies inside with chance degree/prime."""
        chance = min(0.5, self.degree / prime)
        return math.ceil((math.log(self.epsilon) - math.log(len(self.reach[0]))) / math.log(chance))

    def is_solved(self, span: Span) -> bool:
        """Whether a search can stop at once. Raises OutOfBudgetError."""
        self.budget.check()
        return len(span) >= (self.dimension or len(self.reach[0])) or (
            self.enough is not None and self.enough(span)
        )

    @cached_property
    def reach(self) -> tuple[list[int], set[int]]:
        """The states that the seeds depend on, and the monomials in their derivatives, however deep."""
        algebra = self.system.algebra
        atoms: set[int] = set()
        monomials = set[int]().union(*self.functions)
        fresh = {state for seed in self.seeds for state in seed}
        fresh |= {atom for monomial in monomials for atom, _ in algebra.monomials[monomial]}
        while fresh:
            atoms |= fresh
            found: set[int] = set()
            for atom in fresh:
                if atom < algebra.state_count:
                    found.update(self.system.derivatives[atom])
                else:
                    found.update(*algebra.atoms[atom].args)
            found -= monomials
            monomials |= found
            fresh = {atom for monomial in found for atom, _ in algebra.monomials[monomial]} - atoms
        return sorted(atom for atom in atoms if atom < algebra.state_count), monomials

    @cached_property
    def is_polynomial(self) -> bool:
        """Whether all that the seeds depend on is written as products of powers of variables, times constants."""
        algebra = self.system.algebra
        compound = {index for index, atom in enumerate(algebra.atoms) if atom.args and not atom.constant}
        return not compound or all(a not in compound for m in self.reach[1] for a, _ in algebra.monomials[m])

    @cached_property
    def degree(self) -> int:
        """A bound on the degree of the numerator of any combination of the Jacobian's entries."""
        everything = dict.fromkeys(self.reach[1], 1)
        return 2 * sum(degree_bounds(self.system.algebra, [everything])) * (1 + self._calls) + 1

    @property
    def _calls(self) -> int:
        algebra = self.system.algebra
        return sum(atom.kind in ("call", "input") for atom in algebra.atoms[algebra.time :])


class Specialization:
    """Parameters that `parameters` leaves out get random values. Poles raise ZeroDivisionError.

    With `blocks`, its spans are `BlockSpan`s.
    """

    def __init__(
        self,
        system: System,
        field: Residues,
        parameters: Mapping[int, Scalar] | None = None,
        blocks: Mapping[int, int] | None = None,
    ) -> None:
        self.system, self.algebra, self.field, self._blocks = system, system.algebra, field, blocks
        self.constants = Point(system.algebra, field, parameters)
        # With no constants, integer terms serve as they are: residues take integers as operands.
        self._is_numeric = not any(atom.constant for atom in self.algebra.atoms[self.algebra.time :])
        self._derivatives: dict[int, Rates] = {}
        self._arguments: dict[int, list[Rates]] = {}
        algebra = self.algebra
        # The varying atoms that an atom reaches, itself among them, and the states among those.
        under = self._under = Memo(partial(_varying_under, algebra))
        self.states_under = Memo[int, list[int]](lambda atom: [a for a in under[atom] if a < algebra.time])

    @property
    def is_traced(self) -> bool:
        """Whether its scalars may be other than plain residues."""
        return self._blocks is not None

    def varying_atoms_in(self, rates: Iterable[int]) -> list[int]:
        """Earlier ones first."""
        monomials = self.algebra.monomials
        outermost = {atom for monomial in rates for atom, _ in monomials[monomial]}
        return sorted(set[int]().union(*map(self._under.__getitem__, outermost)))

    @cached_property
    def varying_atoms(self) -> list[int]:
        """Those of the whole system, earlier ones first."""
        return [
            a for a in self.algebra.atoms_in(self.system.derivatives) if not self.algebra.atoms[a].constant
        ]

    def empty_span(self) -> Span:
        """For vectors outside the space that is searched, which `blocks` says nothing about."""
        return Span(self.field.one, self.field if self._blocks is None else None)

    def seeded_span(self, seeds: Sequence[LinearForm]) -> Span:
        span = self.empty_span() if self._blocks is None else BlockSpan(self.field.one, self._blocks)
        for seed in seeds:
            span.add({state: self.constants.value(coefficient) for state, coefficient in seed.items()})
        return span

    def derivative(self, state: int) -> Rates:
        rates = self._derivatives.get(state)
        if rates is None:
            rates = self._derivatives[state] = self.rates(self.system.derivatives[state])
        return rates

    def arguments(self, atom: int) -> list[Rates]:
        """A call's arguments, or a sum's one list of terms."""
        if atom not in self._arguments:
            self._arguments[atom] = [self.rates(arg) for arg in self.algebra.atoms[atom].args]
        return self._arguments[atom]

    def combined(self, vector: Vector) -> Rates:
        """`vector·f`. It may be shared."""
        if len(vector) == 1 and 1 in vector.values():
            rates = self.derivative(*vector)
        else:
            rates = {}
            for state, weight in vector.items():
                accumulate(rates, self.derivative(state), weight)
        return rates if all(rates.values()) else without_zeros(rates)

    def rates(self, terms: Terms) -> Rates:
        split, value, rational = self.algebra.split, self.constants.monomial, self.field.rational
        if self._is_numeric:
            if type(sum(terms.values())) is int:
                return terms
            return {monomial: c if type(c) is int else rational(c) for monomial, c in terms.items()}
        rates: Rates = {}
        for monomial, coefficient in terms.items():
            constant, varying = split(monomial)
            weight = value(constant) * (coefficient if type(coefficient) is int else rational(coefficient))
            present = rates.get(varying)
            rates[varying] = weight if present is None else present + weight
        return rates


def _varying_under(algebra: Algebra, atom: int) -> list[int]:
    args = algebra.atoms[atom].args
    return [*(a for a in algebra.atoms_in(args) if not algebra.atoms[a].constant), atom] if args else [atom]


Search = Callable[[Problem, Specialization], Span]
