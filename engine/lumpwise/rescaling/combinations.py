"""Parameters that the equations need only in fixed combinations, such as `k1 + k2` for two parallel reactions.

The equations depend on the parameters through their coefficients. Where the coefficients' gradients by some parameters
are dependent, one of those is set to 0, to another or to 1. The others are solved for, so that no coefficient changes.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import NamedTuple

from lumpwise.lumping.reduced.factors import Writer
from lumpwise.lumping.reduced.tidy import shortest
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.quotients import FunctionField, Quotient
from lumpwise.proof.algebra.terms import Terms, difference, direction
from lumpwise.rescaling.declared import Declared
from lumpwise.rescaling.draft import Draft, put_in, rewritten
from lumpwise.rescaling.equations import Equations, coefficients_of, equations_of
from lumpwise.rescaling.gradients import Row, dependencies, gradients
from lumpwise.rescaling.monomials import powers_of, product_of
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, name, names_in, number, written_size

# A combination of more parameters, or a longer formula, would tell a modeller nothing.
_MEMBERS, _FORMULA_SIZE, _WORDS = 8, 200, 50_000
# No model's name is empty.
_UNKNOWN = name("")


class _Merger(NamedTuple):
    """With `gone` at `value`, each of the other parameters stands for its formula in `solved`."""

    gone: str
    value: Expr
    solved: dict[str, Expr]


def combined(draft: Draft, declared: Declared, random: Random, budget: Budget) -> Draft:
    """Merges groups that share no coefficient. Another call may find more."""
    equations = equations_of(draft)
    algebra = equations.normalize.algebra
    coefficients = _coefficients(equations)
    columns: dict[int, Row] = {atom: {} for atom in equations.parameters}
    for index, row in enumerate(gradients(algebra, coefficients, columns, random)):
        for atom, value in row.items():
            columns[atom][index] = value
    parameters, changes, busy = dict(draft.parameters), dict[str, Expr](), set[int]()
    sizes = {compartment.name for compartment in draft.model.compartments}
    for group in sorted(dependencies(columns, budget), key=len):
        budget.check()
        places = {index for atom in group for index in columns[atom]}
        if len(group) > _MEMBERS or not busy.isdisjoint(places):
            continue
        members = [equations.parameters[atom] for atom in sorted(group)]
        options = []
        with suppress(OutOfBudgetError):
            for gone, value, solved in _mergers(
                equations, [coefficients[i] for i in sorted(places)], members
            ):
                meanings = {key: _composed(formula, draft, declared) for key, formula in solved.items()}
                values = list(map(declared.ball, meanings.values()))
                size = sum(map(written_size, meanings.values()))
                is_fit = size <= _FORMULA_SIZE and (value is not ZERO or gone not in sizes)
                if is_fit and all(each.is_finite() for each in values):
                    options.append(((sum(each < 0 for each in values), size), gone, value, meanings))
        if not options:
            continue
        _, gone, value, meanings = min(options, key=lambda option: option[0])
        busy |= places
        factors = {}
        for key, meaning in meanings.items():
            scale, powers = powers_of([(meaning, 1)])
            parameters[key] = meaning
            if scale not in (0, 1) and key not in sizes:
                factors[key] = number(scale) * name(key)
                parameters[key] = product_of(powers.items(), declared.order)
        changes |= {gone: put_in(value, factors), **factors}
    return rewritten(replace(draft, parameters=parameters), changes) if changes else draft


def _coefficients(equations: Equations) -> list[Terms]:
    """The constants that multiply each product of variables, in the equations and inside their sums and calls."""
    algebra = equations.normalize.algebra
    functions = [terms for terms, _ in equations.parts]
    atoms = (algebra.atoms[atom] for atom in algebra.atoms_in(functions))
    found: dict[object, Terms] = {}
    for terms in [*functions, *(arg for atom in atoms if not atom.constant for arg in atom.args)]:
        found |= {direction(group): group for group in coefficients_of(algebra, terms).values()}
    return list(found.values())


def _mergers(equations: Equations, coefficients: list[Terms], members: list[str]) -> Iterator[_Merger]:
    normalize = equations.normalize
    writer = Writer(normalize.algebra, Budget(None, words=_WORDS))
    written = sorted(map(writer.lowest_terms, coefficients), key=written_size)
    for gone in reversed(members):
        for value in (ZERO, *map(name, members if len(members) == 2 else ()), ONE):
            if value is name(gone):
                continue
            with suppress(ZeroDivisionError):
                pairs = [
                    (put_in(coefficient, {gone: value}), normalize(coefficient)) for coefficient in written
                ]
                known = _solved(equations, writer, pairs, members)
                if all(normalize.canonical.equal(normalize(put_in(new, known)), old) for new, old in pairs):
                    yield _Merger(gone, value, known)


def _solved(
    equations: Equations, writer: Writer, pairs: list[tuple[Expr, Terms]], members: Collection[str]
) -> dict[str, Expr]:
    """The members for which both sides of the pairs are equal: one at a time, from a pair that has no other left."""
    known: dict[str, Expr] = {}
    pending = [(set(names_in(new)).intersection(members), new, old) for new, old in pairs]
    while ready := next((entry for entry in pending if len(entry[0] - known.keys()) == 1), None):
        pending.remove(ready)
        unknowns, new, old = ready
        (unknown,) = unknowns - known.keys()
        residual = difference(equations.normalize(put_in(new, known | {unknown: _UNKNOWN})), old)
        if (root := _root(equations, writer, residual)) is not None:
            known[unknown] = root
    return known


def _root(equations: Equations, writer: Writer, residual: Terms) -> Expr | None:
    """The value of the unknown at which `residual` is zero, if its numerator is linear in it."""
    algebra = equations.normalize.algebra
    unknown, atoms = algebra.parameter(_UNKNOWN.text), algebra.atoms_in([residual], through_calls=False)
    inner = [arg for atom in atoms if algebra.atoms[atom].kind == "call" for arg in algebra.atoms[atom].args]
    if unknown not in atoms or unknown in algebra.atoms_in(inner):
        return None
    field = FunctionField(algebra, atoms, Budget(None, words=_WORDS))
    above, place = field.convert(residual).above, field.variables.index(unknown)
    if above.degrees()[place] != 1:
        return None
    slope = above.derivative(place)
    offset, one = above - slope * field.context.gen(place), field.context.constant(1)
    return writer.expression(-Quotient(field, offset, one) / Quotient(field, slope, one))


def _composed(formula: Expr, draft: Draft, declared: Declared) -> Expr:
    return product_of([(shortest(put_in(formula, draft.parameters)), 1)], declared.order)
