"""Assumptions about parameters: the size that they give, and the fewest of them that give it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from lumpwise.lumping.search.space import fastest_search
from lumpwise.lumping.search.specialization import Problem, Specialization, UnluckyError
from lumpwise.proof.algebra.terms import to_number
from lumpwise.proof.linear_forms import observed_of
from lumpwise.proof.system import build_system
from lumpwise.suggestions.explorer import Explorer
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import Rational, name, number
from lumpwise_dsl.model import Definition, Model
from lumpwise_dsl.model.replacement import replace_species

# A parameter to a number, or to the label of a class of parameters that are all equal.
Assumption = Mapping[str, Rational | str]

_SPLIT_CLASS = 12


class Trials:
    """`parameters` are the symbols that the observables depend on, in the order of their declaration."""

    def __init__(self, explorer: Explorer) -> None:
        self._explorer = explorer
        model, algebra = explorer.model, explorer.system.algebra
        self.problem = replace(explorer.problem(explorer.seeds), functions=explorer.functions)
        functions = [
            dict.fromkeys(self.problem.reach[1]),
            *(c for seed in explorer.seeds for c in seed.values()),
        ]
        reached = algebra.atoms_in(functions)
        self.atoms = {algebra.atoms[a].label: a for a in reached if algebra.atoms[a].kind == "parameter"}
        self.parameters = [item.name for item in model.parameters if item.name in self.atoms]
        self.buffers = [item.name for item in model.species if item.name in self.atoms]
        in_calls = algebra.atoms_in(
            arg
            for a in reached
            if algebra.atoms[a].kind in ("call", "input")
            for arg in algebra.atoms[a].args
        )
        self._in_calls = {algebra.atoms[a].label for a in in_calls if algebra.atoms[a].kind == "parameter"}
        self._problems: dict[int | None, Problem] = {None: self.problem}
        self._known: dict[Hashable, int | None] = {}

    def equalities(self, assumption: Assumption) -> dict[str, Rational | str]:
        """One entry for each condition: a number, or the first parameter of the class."""
        leaders: dict[str, str] = {}
        result: dict[str, Rational | str] = {}
        for key in (*self.parameters, *self.buffers):
            if key in assumption:
                value = assumption[key]
                value = leaders.setdefault(value, key) if isinstance(value, str) else value
                if value != key:
                    result[key] = value
        return result

    def dimension(self, assumption: Assumption, ceiling: int | None = None) -> int | None:
        """A certain lower bound, and most likely the size itself. None if the model would be undefined.

        The search stops early at `ceiling`.
        """
        equalities = self.equalities(assumption)
        key = frozenset(equalities.items()), ceiling
        if key not in self._known:
            self._known[key] = self._search(equalities, self._stopping_at(ceiling))
        return self._known[key]

    def reaches(self, assumption: Assumption, target: int) -> bool:
        dimension = self.dimension(assumption, target + 1)
        return dimension is not None and dimension <= target

    def defined_part(self, assumption: Assumption) -> Assumption:
        """Leave out the parameters whose assumed value would make the model undefined."""
        if self.dimension(assumption) is not None:
            return assumption
        kept: dict[str, Rational | str] = {}
        for key, value in assumption.items():
            if self.dimension(kept | {key: value}) is not None:
                kept[key] = value
        return kept

    def fewest(self, assumption: Assumption, target: int) -> Assumption:
        """A part of `assumption` that reaches `target`, and from which no condition can be dropped.

        More equalities never give a larger model, so what could not go once cannot go later.
        """
        kept = dict(assumption)
        chunks: list[Sequence[str]] = [list(kept)]
        while chunks:
            chunk = chunks.pop()
            rest = {key: value for key, value in kept.items() if key not in chunk}
            if self.reaches(rest, target):
                kept = rest
            elif len(chunk) > 1:
                chunks += [chunk[: len(chunk) // 2], chunk[len(chunk) // 2 :]]
        # `a = b = c = d` may be needed only as `a = b` and `c = d`.
        for label in dict.fromkeys(value for value in kept.values() if isinstance(value, str)):
            group = [key for key, value in kept.items() if value == label]
            for pair in combinations(group, 2) if len(group) <= _SPLIT_CLASS else ():
                split = kept | dict.fromkeys(pair, f"{label} {pair[0]}")
                is_open = all(kept[key] == label for key in pair) and list(kept.values()).count(label) > 3
                if is_open and self.reaches(split, target):
                    kept = split
        return kept

    def _stopping_at(self, ceiling: int | None) -> Problem:
        """Kept, since a problem remembers what its seeds reach."""
        if ceiling not in self._problems:
            self._problems[ceiling] = replace(self.problem, dimension=ceiling)
        return self._problems[ceiling]

    def _search(self, equalities: Mapping[str, Rational | str], problem: Problem) -> int | None:
        explorer, field = self._explorer, self._explorer.field
        explorer.budget.check()
        try:
            if not self._in_calls & {*equalities, *equalities.values()}:
                values = {atom: field.draw() for atom in self.atoms.values()}
                for key, value in equalities.items():
                    values[self.atoms[key]] = (
                        values[self.atoms[value]]
                        if isinstance(value, str)
                        else field.rational(to_number(value))
                    )
                return len(fastest_search(problem, Specialization(explorer.system, field, values)))
        except (UnluckyError, ZeroDivisionError):
            pass  # A sum has become zero, perhaps only in a numerator.
        # Opaque calls may now be equal or have plain values, which only a system built anew shows.
        try:
            system = build_system(assuming(explorer.model, equalities))
            forms, functions = observed_of(system)
            problem = replace(problem, system=system, seeds=forms, functions=[*functions.values()])
        except ModelError:
            return None
        return len(fastest_search(problem, Specialization(system, field)))


def assuming(model: Model, equalities: Mapping[str, Rational | str]) -> Model:
    """A parameter that equals another gets it as its formula. One that is a number becomes a `let`."""
    numbers = {key: number(value) for key, value in equalities.items() if not isinstance(value, str)}
    aliases = {key: name(value) for key, value in equalities.items() if isinstance(value, str)}
    if buffers := {s.name: numbers[s.name] for s in model.species if s.name in numbers}:
        model = replace_species(model, buffers)
    constants = tuple(
        Definition(p.name, numbers[p.name], p.note) for p in model.parameters if p.name in numbers
    )
    kept = (p._replace(value=aliases.get(p.name, p.value)) for p in model.parameters if p.name not in numbers)
    return replace(model, parameters=tuple(kept), definitions=constants + model.definitions)
