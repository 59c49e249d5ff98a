"""The fewest equalities between parameters that would make the model smaller."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import combinations

from lumpwise.lumping.search.classes import joined
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.suggestions import Suggestion
from lumpwise.suggestions.assumptions import Assumption, Trials, assuming
from lumpwise.suggestions.explorer import Explorer
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import Expr, Rational, number
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.model.values import DeclaredValues

Pair = tuple[str, str]

# With more pairs than this, only those are tried that join new parameters.
_LISTED_PAIRS = 15
# A condition that is false for the declared values and has no useful part is shown only when it is this short.
_ASSUMED_EQUALITIES = 4


def conditions(explorer: Explorer) -> Iterator[Suggestion]:
    if explorer.base is None or explorer.model.parameter_mode == "values":
        return
    finder = _Finder(explorer)
    yield from finder.true_for_values()
    yield from finder.if_assumed()


class _Finder:
    def __init__(self, explorer: Explorer) -> None:
        self._explorer, self._trials = explorer, Trials(explorer)
        self._declared = DeclaredValues(explorer.model)
        # Against the lower bound, a gain is a gain even where the smallest lumping is too large to write.
        self._smaller = (self._trials.dimension({}) or 0) - 1

    def true_for_values(self) -> Iterator[Suggestion]:
        trials = self._trials
        values = {key: self._declared.of(key) for key in (*trials.parameters, *trials.buffers)}
        equal = {key: f"={values[key]}" for key in trials.parameters}
        zero = {key: 0 for key, value in values.items() if value == 0}
        true = trials.defined_part({**equal, **zero})
        best = min(trials.dimension(true) or self._smaller + 1, self._smaller + 1)
        if best <= self._smaller:
            yield from self._proved(trials.fewest(true, best))
        numbers = {key: value for key, value in values.items() if not isinstance(value, Expr)}
        dimension = trials.dimension(numbers)
        if dimension is not None and dimension < best:
            applied = replace(self._explorer.model, parameter_mode="values")
            for suggestion in self._proved(trials.fewest(numbers, dimension)):
                if self._explorer.prove(applied).dimension == suggestion.dimension:
                    suggestion = replace(suggestion, model=applied)
                yield suggestion

    def if_assumed(self) -> Iterator[Suggestion]:
        trials, roles = self._trials, self._roles()
        everything = {key: role[0] for role in roles for key in role}
        if (dimension := trials.dimension(everything)) is not None and dimension > self._smaller:
            return
        pairs: list[Pair] = []
        cut_short = False
        try:
            for pair in self._useful_pairs(roles, Budget(0.5 * self._explorer.budget.remaining)):
                pairs.append(pair)
                if len(pairs) <= _LISTED_PAIRS:
                    yield from self._proved(joined([pair]))
        except OutOfBudgetError:
            cut_short = True
        if len(pairs) > 1 or cut_short:
            together = trials.defined_part(everything if cut_short else joined(pairs))
            if (dimension := trials.dimension(together)) is not None:
                yield from self._proved(trials.fewest(together, dimension))
        elif not pairs and dimension is not None:
            fewest = trials.fewest(everything, self._smaller)
            if len(trials.equalities(fewest)) <= _ASSUMED_EQUALITIES:
                yield from self._proved(fewest)
        if cut_short:
            raise OutOfBudgetError

    def _roles(self) -> list[list[str]]:
        """Groups of parameters that stand in terms of the same shape, as rate constants of one order do."""
        algebra = self._explorer.system.algebra
        labels = {self._trials.atoms[key]: key for key in self._trials.parameters}
        monomials = set(self._trials.problem.reach[1]).union(
            *(c for s in self._explorer.seeds for c in s.values())
        )
        first: dict[Hashable, str] = {}
        links: list[Pair] = []
        for monomial in sorted(monomials):
            constant, varying = algebra.split(monomial)
            degree = sum(exponent for atom, exponent in algebra.monomials[varying] if exponent > 0)
            for atom, exponent in algebra.monomials[constant]:
                inside = [atom] if atom in labels else algebra.atoms_in(algebra.atoms[atom].args)
                for key in filter(None, map(labels.get, inside)):
                    links.append((first.setdefault((degree, exponent > 0), key), key))
        classes = joined(links)
        roles: dict[str, list[str]] = {}
        for key in self._trials.parameters:
            roles.setdefault(classes.get(key, key), []).append(key)
        return [role for role in roles.values() if len(role) > 1]

    def _useful_pairs(self, roles: list[list[str]], budget: Budget) -> Iterator[Pair]:
        """Test pairs in batches: when a batch assumed at once gains nothing, no pair that it joins does."""
        found: list[Pair] = []
        for role in roles:
            waiting = list(combinations(role, 2))
            batch = len(waiting)
            while waiting:
                budget.check()
                classes = joined(waiting[:batch])
                dimension = self._trials.dimension(classes, self._smaller + 1)
                if dimension is not None and dimension > self._smaller:
                    waiting = _not_joined(waiting, classes)
                    batch *= 2
                elif min(batch, len(waiting)) > 1:
                    batch = min(batch, len(waiting)) // 2
                else:
                    pair, batch = waiting.pop(0), 1
                    if dimension is not None:
                        found.append(pair)
                        yield pair
                        waiting = (
                            _not_joined(waiting, joined(found)) if len(found) > _LISTED_PAIRS else waiting
                        )

    def _proved(self, assumption: Assumption) -> Iterator[Suggestion]:
        explorer = self._explorer
        equalities = self._trials.equalities(assumption)
        applied = assuming(explorer.model, equalities)
        try:
            reduction = explorer.prove(applied)
        except ModelError:
            return  # The assumption divides by zero in a part of the model that no observable depends on.
        if equalities and reduction.dimension < explorer.dimension:
            written = tuple(f"{format_name(key)} = {_text(value)}" for key, value in equalities.items())
            of = self._declared.of
            holds = all(
                of(key) == (of(value) if isinstance(value, str) else value)
                for key, value in equalities.items()
            )
            before = {frozenset(v.form) for v in explorer.base.variables} if explorer.base else set()
            new = [v for v in reduction.variables if not v.is_species and frozenset(v.form) not in before]
            forms = explorer.texts(variable.definition for variable in new)
            merged = tuple(
                dict.fromkeys(format_name(species) for variable in new for species in variable.form)
            )
            yield Suggestion(
                "condition", reduction.dimension, applied, explorer.observed, written, holds, forms, merged
            )


def _not_joined(pairs: list[Pair], classes: dict[str, str]) -> list[Pair]:
    return [(a, b) for a, b in pairs if a not in classes or classes[a] != classes.get(b)]


def _text(value: Rational | str) -> str:
    return format_name(value) if isinstance(value, str) else str(number(value))
