"""The entries of a lumping matrix: rational numbers, or rational functions of the parameters."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from flint import fmpq

from lumpwise.lumping.reduced.factors import Writer
from lumpwise.lumping.reduced.monomials import as_quotient, split
from lumpwise.lumping.search.lift import Lifted
from lumpwise.lumping.search.polynomials import terms_of
from lumpwise.lumping.search.span import Vector
from lumpwise.proof.algebra.balls import RealPoint
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.quotients import FunctionField, Polynomial, Quotient
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import UNIT, Terms
from lumpwise.proof.linear_forms import LinearForm
from lumpwise.proof.starts import declared_point
from lumpwise.proof.system import System
from lumpwise_dsl.expr.graph import Expr


class Entries:
    """Arithmetic for `echelon` and for `forms`, the other linear forms that will meet its rows."""

    def __init__(self, system: System, echelon: Lifted, forms: Iterable[LinearForm]) -> None:
        self._system = system
        algebra = system.algebra
        found = {key: entry for row in echelon.rows.values() for key, entry in distinct(row).items()}
        fractions = {key: entry for key, entry in found.items() if isinstance(entry, tuple)}
        functions = [part for entry in fractions.values() for part in entry]
        functions += [coefficient for form in forms for coefficient in form.values()]
        self._atoms = algebra.atoms_in(functions, through_calls=False)
        self._writer = Writer(algebra, Budget(None))
        # Equal entries are mostly one object, and slow to hash. Holding the entry keeps its id its own.
        self._written: dict[int, tuple[Scalar, Expr]] = {}
        self._vanishing: dict[str, bool] = {}
        for key, (above, below) in fractions.items():
            found[key] = simplest(as_quotient(self._field, above) / as_quotient(self._field, below))
        one = fmpq(1)
        self.rows: dict[int, Vector] = {
            pivot: {pivot: one, **(mapped(row, found) if fractions else row)}
            for pivot, row in echelon.rows.items()
        }

    def vector(self, form: LinearForm) -> Vector:
        return {state: self.of_terms(coefficient) for state, coefficient in form.items()}

    def of_terms(self, terms: Terms) -> Scalar:
        return fmpq(terms[UNIT]) if terms.keys() == {UNIT} else simplest(as_quotient(self._field, terms))

    def expression(self, entry: Scalar) -> Expr:
        if id(entry) not in self._written:
            self._written[id(entry)] = entry, self._writer.expression(entry)
        return self._written[id(entry)][1]

    def is_undefined(self, entry: Scalar) -> bool:
        """Whether its denominator is zero at the declared values."""
        if not isinstance(entry, Quotient):
            return False
        _, factors, sums = split(entry)
        of_atom = self._system.algebra.of_atom
        return any(self._declared.may_vanish(of_atom(atom)) for atom, order in factors if order < 0) or any(
            self._may_vanish(part) for part, sign in sums if sign < 0
        )

    def _may_vanish(self, polynomial: Polynomial) -> bool:
        if (key := str(polynomial)) not in self._vanishing:
            intern = self._system.algebra.intern
            terms = {intern(factors): c for factors, c in terms_of(self._field, polynomial)}
            self._vanishing[key] = self._declared.may_vanish(terms)
        return self._vanishing[key]

    @cached_property
    def _field(self) -> FunctionField:
        return FunctionField(self._system.algebra, self._atoms, Budget(None))

    @cached_property
    def _declared(self) -> RealPoint:
        return declared_point(self._system, seed=0)


def simplest(entry: Scalar) -> Scalar:
    return entry.simplest() if isinstance(entry, Quotient) else entry


def is_positive(entry: Scalar) -> bool:
    """Whether it is positive whenever the parameters are."""
    if not isinstance(entry, Quotient):
        return bool(entry > 0)
    scale, _, sums = split(entry)
    return scale > 0 and all(c > 0 for part, _ in sums for c in part.coeffs())


def times(vector: Vector, scale: Scalar) -> Vector:
    if scale == 1:
        return vector
    return mapped(vector, {key: simplest(scale * entry) for key, entry in distinct(vector).items()})


def mapped(vector: Vector, images: Mapping[int, Scalar]) -> Vector:
    """`images` has what takes each entry's place, by the entry's id."""
    return dict(zip(vector, map(images.__getitem__, map(id, vector.values())), strict=True))


def distinct(vector: Vector) -> dict[int, Scalar]:
    """The different objects among the entries, by their ids."""
    return dict(zip(map(id, vector.values()), vector.values(), strict=True))


def plus_multiple(vector: Vector, scale: Scalar, other: Vector) -> Vector:
    result = dict(vector)
    for column, entry in other.items():
        if value := scale * entry + result.get(column, 0):
            result[column] = value.simplest() if isinstance(value, Quotient) else value
        else:
            result.pop(column, None)
    return result
