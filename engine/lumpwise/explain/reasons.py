"""Why a species stays, and why two species do not merge.

These are read off gradients at random points. They explain a proved result, and are no part of its proof.
"""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import NamedTuple

from lumpwise.explain.channels import Channels
from lumpwise.lumping.cache import Cache, prepare
from lumpwise.lumping.reduction import Reduction
from lumpwise.lumping.search.closure import closure
from lumpwise.lumping.search.gradients import gradient, observed_span
from lumpwise.lumping.search.span import Vector
from lumpwise.lumping.search.specialization import Problem, Specialization
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.residues import Residues, Scalar, random_prime
from lumpwise.proof.algebra.terms import without_zeros
from lumpwise.proof.linear_forms import observed_of
from lumpwise_dsl.diagnostics import Subject
from lumpwise_dsl.expr.printer import format_name


class Reason(NamedTuple):
    """A sentence without its full stop, about the observable, reaction or ODE that `subject` names."""

    words: str
    subject: Subject


class Step(NamedTuple):
    """Why a species is needed. `towards` is the next species on the way, or None once it is in an observable."""

    reason: Reason
    towards: str | None


def chain(steps: Mapping[str, Step], species: str) -> list[Reason]:
    """From the observable to the species. Empty for a species that the observables do not need."""
    reasons = []
    step = steps.get(species)
    while step is not None:
        reasons.append(step.reason)
        step = None if step.towards is None else steps[step.towards]
    return reasons[::-1]


class Explainer:
    """Any question may raise OutOfBudgetError."""

    def __init__(self, reduction: Reduction, budget: Budget, cache: Cache | None = None) -> None:
        self._reduction, self._budget, self._model = reduction, budget, reduction.original
        self._system = prepare(self._model, cache)[0]
        random = Random(0)
        self._at = Specialization(self._system, Residues(random_prime(random), random))
        self._columns = {state: index for index, state in enumerate(self._system.states)}
        self._channels = Channels(self._at, budget)
        forms, functions = observed_of(self._system)
        self._problem = Problem(self._system, forms, 1e-9, budget, functions=[*functions.values()])
        self._functions = {index: self._at.rates(terms) for index, terms in functions.items()}
        self._observed = [
            self._slope_of(index)
            if index in functions
            else {s: self._at.constants.value(c) for s, c in form.items()}
            for index, form in enumerate(forms)
        ]
        self._seen: list[tuple[Vector, Vector]] = []
        self._unseen = self._gradients()

    @cached_property
    def steps(self) -> dict[str, Step]:
        """For each species that stays, the last step of the shortest chain by which an observable depends on it."""
        states, steps = self._system.states, dict[str, Step]()
        rows = [(v.name, self._channels.vector(v.form)) for v in self._reduction.all_variables]
        rows_of: dict[int, list[int]] = {}
        for index, (_, row) in enumerate(rows):
            for state in row:
                rows_of.setdefault(state, []).append(index)
        queue: deque[tuple[str, Vector, str]] = deque()
        queued: set[int] = set()

        def reach(state: int, step: Step) -> None:
            steps[states[state]] = step
            for index in set(rows_of.get(state, ())) - queued:
                queued.add(index)
                queue.append((format_name(rows[index][0]), rows[index][1], states[state]))

        for index, vector in reversed(list(enumerate(self._observed))):
            if len(vector) > 1 and index not in self._functions:
                queue.appendleft((self._observable_words(index), vector, states[min(vector)]))
        for index, vector in enumerate(self._observed):
            for state in vector:
                if states[state] not in steps:
                    verb = (
                        "is observed"
                        if len(vector) == 1 and index not in self._functions
                        else f"is part of {self._observable_words(index)}"
                    )
                    reach(
                        state,
                        Step(Reason(f"{format_name(states[state])} {verb}", ("observable", index)), None),
                    )
        while queue:
            label, vector, source = queue.popleft()
            reached = {s for s, slope in self._gradient(vector).items() if slope and states[s] not in steps}
            for subject in self._channels.changing(vector) if reached else ():
                for state in sorted(reached.intersection(self._channels.slope(subject, vector))):
                    reached.remove(state)
                    words = f"{label} depends on {format_name(states[state])} through {self._channels.words(subject)}"
                    reach(state, Step(Reason(words, subject), source))
        for species, reason in self._kept_by_events().items():
            if (step := steps.get(species)) and step.reason.subject != reason.subject:
                steps[species] = step._replace(
                    reason=reason._replace(words=f"{step.reason.words}, and {reason.words}")
                )
        return steps

    def _kept_by_events(self) -> dict[str, Reason]:
        """The species that stay by themselves only because an event assigns or reads them."""
        system = self._system
        if not system.jumps:
            return {}
        flowing = replace(system, derivatives=system.flows)
        at = Specialization(flowing, self._at.field, self._at.constants.values)
        span = closure(replace(self._problem, system=flowing), at)
        rows = [self._channels.vector(variable.form) for variable in self._reduction.all_variables]
        apart = {state for row in rows if len(row) == 1 for state in row if {state: at.field.one} not in span}
        reasons: dict[str, Reason] = {}
        for index, jump in enumerate(system.jumps):
            subject: Subject = ("event", index)
            for state in sorted(
                apart & {state for row in rows for state in self._channels.slope(subject, row)}
            ):
                species = system.states[state]
                verb = "resets" if species in jump.values else "reads"
                words = f"is kept because {self._channels.words(subject)} {verb} it"
                reasons.setdefault(species, Reason(f"{format_name(species)} {words}", subject))
        return reasons

    def _slope_of(self, observable: int) -> Vector:
        return without_zeros(gradient(self._at, self._functions[observable]))

    def nearest_rivals(self) -> dict[str, str]:
        """For each untouched species, another that the same variable depends on: the one it might have merged with."""
        siblings: dict[str | None, list[str]] = {}
        untouched = {variable.name for variable in self._reduction.all_variables if variable.is_species}
        for species, step in self.steps.items():
            if step.towards is not None:
                siblings.setdefault(step.towards, []).append(species)
        return {
            species: group[place - 1 if place else 1]
            for group in siblings.values()
            for place, species in enumerate(group)
            if len(group) > 1 and species in untouched
        }

    def tell_apart(self, first: str, second: str) -> Reason | None:
        """What needs the two in more than one proportion, or only one of them. None if they merge or both drop."""
        columns = self._columns[first], self._columns[second]
        ratio: Scalar = None
        names = f"{format_name(first)} and {format_name(second)}"

        def breaks(vector: Vector) -> bool:
            a, b = (vector.get(column, self._at.field.zero) for column in columns)
            return bool(a) != bool(b) or (ratio is not None and a != b * ratio)

        def adopt(vector: Vector) -> Scalar:
            return vector[columns[0]] / vector[columns[1]] if vector.get(columns[1]) else ratio

        # The gradient of an observable that is not linear may point another way at a second point.
        for index, vector in [*enumerate(self._observed), *((i, self._slope_of(i)) for i in self._functions)]:
            if breaks(vector):
                return Reason(f"{self._observable_words(index)} tells {names} apart", ("observable", index))
            ratio = adopt(vector)
        for vector, slopes in self._history():
            if breaks(slopes):
                involved = [
                    s
                    for s in self._channels.changing(vector)
                    if not self._channels.slope(s, vector).keys().isdisjoint(columns)
                ]
                # Reactions that mirror each other break the ratio one by one, but cancel. Name one with no twin.
                culprits = [s for s in involved if breaks(self._channels.slope(s, vector))] or involved
                subject = min(culprits, key=lambda s: self._channels.has_twin(s, culprits, columns))
                return Reason(f"{self._channels.words(subject)} tells {names} apart", subject)
            ratio = adopt(slopes)
        return None

    def _history(self) -> Iterator[tuple[Vector, Vector]]:
        """Each vector of a closure with a gradient of its derivative, in the order of the search."""
        yield from self._seen
        for pair in self._unseen:
            self._seen.append(pair)
            yield pair

    def _gradients(self) -> Iterator[tuple[Vector, Vector]]:
        span = observed_span(self._problem, self._at)
        for vector in span.unvisited():
            grew = True
            while grew:
                slopes = self._gradient(vector)
                grew = span.add(slopes)
                yield vector, slopes

    def _gradient(self, vector: Vector) -> Vector:
        self._budget.check()
        return gradient(self._at, self._at.combined(vector))

    def _observable_words(self, index: int) -> str:
        observable = self._model.observables[index]
        text = format_name(observable.name) if observable.name else str(observable.value)
        return f"the observable {text}" if len(text) < 40 else f"observable {index + 1}"
