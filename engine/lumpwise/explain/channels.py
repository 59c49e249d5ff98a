"""A model's reactions, ODEs and events one by one, modulo a prime: what each changes, and what each depends on."""

from collections.abc import Mapping
from functools import cached_property

from lumpwise.lumping.search.gradients import gradient
from lumpwise.lumping.search.span import Vector
from lumpwise.lumping.search.specialization import Rates, Specialization
from lumpwise.proof.algebra.budget import Budget
from lumpwise.proof.algebra.residues import Scalar
from lumpwise.proof.algebra.terms import accumulate, without_zeros
from lumpwise.proof.events import event_words
from lumpwise_dsl.diagnostics import Subject
from lumpwise_dsl.expr.graph import Expr, name, substitute
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.model.dynamics import compartments_of, flux, net_changes, reaction_words
from lumpwise_dsl.model.inliner import Inliner, full_inliner


class Channels:
    """Any question may raise OutOfBudgetError."""

    def __init__(self, at: Specialization, budget: Budget) -> None:
        self._at, self._budget, self._system, self._model = at, budget, at.system, at.system.model
        self._columns = {state: index for index, state in enumerate(at.system.states)}
        self._homes = compartments_of(self._model)
        self._slopes: dict[Subject, Vector] = {}

    def changing(self, vector: Vector) -> list[Subject]:
        """The reactions, ODEs and events that change a linear form, in the model's order."""
        changes: dict[int, Scalar] = {}
        subjects, by_state = self._stoichiometry
        for state, weight in vector.items():
            accumulate(changes, by_state.get(state, {}), weight)
        events: list[Subject] = [
            ("event", index) for index in range(len(self._system.changes)) if self.jump(index, vector)
        ]
        return [subjects[index] for index in sorted(without_zeros(changes))] + events

    def jump(self, event: int, vector: Vector) -> Rates:
        """What an event adds to the derivative of a linear form: see `System`."""
        rates: Rates = {}
        for state, terms in self._system.changes[event].items():
            if state in vector:
                accumulate(rates, self._at.rates(terms), vector[state])
        return without_zeros(rates)

    @cached_property
    def _stoichiometry(self) -> tuple[list[Subject], dict[int, Vector]]:
        model = self._model
        fixed = {species.name for species in model.species if species.fixed}
        changes = [{s: c for s, c in net_changes(r).items() if s not in fixed} for r in model.reactions]
        by_state: dict[int, Vector] = {}
        for index, change in enumerate(changes):
            self._budget.check()
            per_volume = {s: c / name(self._homes[s]) if s in self._homes else c for s, c in change.items()}
            for state, count in self.vector(per_volume).items():
                by_state.setdefault(state, {})[index] = count
        for index, ode in enumerate(model.odes, len(changes)):
            by_state[self._columns[ode.species]] = {index: self._at.field.one}
        subjects: list[Subject] = [("reaction", index) for index in range(len(changes))]
        return subjects + [("ode", ode.species) for ode in model.odes], by_state

    def slope(self, subject: Subject, vector: Vector) -> Vector:
        """The gradient of a reaction's rate, or of what an event does to the linear form `vector`."""
        if subject[0] == "event":
            return without_zeros(gradient(self._at, self.jump(int(subject[1]), vector)))
        if subject not in self._slopes:
            self._budget.check()
            rates = self._at.rates(self._system.normalize(self._rate(subject)))
            self._slopes[subject] = without_zeros(gradient(self._at, rates))
        return self._slopes[subject]

    def _rate(self, subject: Subject) -> Expr:
        key = subject[1]
        return flux(self._model.reactions[key], self._homes) if isinstance(key, int) else self._odes[key]

    @cached_property
    def _odes(self) -> dict[str, Expr]:
        return {ode.species: ode.derivative for ode in self._model.odes}

    def vector(self, form: Mapping[str, Expr]) -> Vector:
        value, normalize = self._at.constants.value, self._system.normalize
        return {
            self._columns[species]: value(normalize(coefficient)) for species, coefficient in form.items()
        }

    def words(self, subject: Subject) -> str:
        key = subject[1]
        if subject[0] == "event":
            return event_words(self._model.events, int(key))
        return (
            reaction_words(self._model.reactions[key])
            if isinstance(key, int)
            else f"the ODE of {format_name(key)}"
        )

    def has_twin(self, subject: Subject, others: list[Subject], columns: tuple[int, int]) -> bool:
        """Whether another reaction has the same rate with the two species exchanged."""
        if subject[0] == "event":
            return False
        first, second = (self._system.states[column] for column in columns)
        exchange = {first: name(second), second: name(first)}
        mirrored = self._system.normalize(substitute(self._inline(self._rate(subject)), exchange))
        return any(
            other != subject and other[0] != "event" and self._system.normalize(self._rate(other)) == mirrored
            for other in others
        )

    @cached_property
    def _inline(self) -> Inliner:
        return full_inliner(self._model)
