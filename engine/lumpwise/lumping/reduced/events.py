"""The reduced model's events: those that change a macro-variable, or a parameter that it needs."""

from collections.abc import Container, Mapping
from contextlib import suppress
from dataclasses import replace

from lumpwise.lumping.reduced.basis import Basis
from lumpwise.lumping.reduced.section import Section, SingularError
from lumpwise.lumping.reduced.tidy import shortest, tidy_combination, tidy_sum
from lumpwise.proof.algebra.terms import total
from lumpwise.proof.events import Jump
from lumpwise.proof.system import System
from lumpwise_dsl.expr.builtins import COMPARISONS, CONNECTIVES
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, call, name
from lumpwise_dsl.model import Event, Model
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.dynamics import compartments_of, flux
from lumpwise_dsl.model.usage import dynamic_expressions


def with_events(system: System, basis: Basis, section: Section, reduced: Model, cancel_first: bool) -> Model:
    """An event may bring in parameters that others assign, so this goes on until none is new."""
    writer = _Writer(system, basis, section, cancel_first)
    needed: set[str] | None = None
    homes = compartments_of(reduced)
    fluxes = [flux(reaction, homes) for reaction in reduced.reactions] if system.inputs else []
    while system.jumps:
        read = reachable_names(reduced, [*fluxes, *dynamic_expressions(reduced)]).intersection(system.inputs)
        if read == needed:
            break
        needed = read
        events = (writer.event(*pair, needed) for pair in zip(system.model.events, system.jumps, strict=True))
        reduced = replace(reduced, events=tuple(filter(None, events)))
    return reduced


class _Writer:
    def __init__(self, system: System, basis: Basis, section: Section, cancel_first: bool) -> None:
        self._system, self._basis, self._section, self._cancel_first = system, basis, section, cancel_first

    def event(self, event: Event, jump: Jump, inputs: Container[str]) -> Event | None:
        values = dict(event.assignments)
        assignments: dict[str, Expr] = {}
        for target in values:
            if target in inputs:
                assignments[target] = self._value(values[target])
            for variable, form in self._basis.forms.items():
                if target in form and variable not in assignments and self._changes(form, jump):
                    assignments[variable] = self._new_value(variable, form, values)
        if not assignments:
            return None
        return event._replace(
            trigger=self._condition(event.trigger),
            assignments=tuple(assignments.items()),
            delay=event.delay and self._value(event.delay),
            priority=event.priority and self._value(event.priority),
            values_from_trigger=jump.delayed,
        )

    def _changes(self, form: Mapping[str, Expr], jump: Jump) -> bool:
        normalize, times = self._system.normalize, self._system.algebra.times_constant
        assigned = {state: normalize(c) for state, c in form.items() if state in jump.values}
        before = total(times(normalize.bound[state], c) for state, c in assigned.items())
        after = total(times(jump.values[state], c) for state, c in assigned.items())
        return jump.delayed or not normalize.canonical.equal(before, after)

    def _new_value(self, variable: str, form: Mapping[str, Expr], values: Mapping[str, Expr]) -> Expr:
        if variable in self._basis.untouched:
            return self._value(values[variable])
        section, assigned = self._section, [state for state in form if state in values]
        with suppress(SingularError):
            if not self._cancel_first:
                gained = [(form[state], section(values[state])) for state in assigned]
                lost = [(-form[state], section(name(state))) for state in assigned]
                return shortest(tidy_combination([(ONE, name(variable)), *gained, *lost]))
        whole = tidy_sum(c * values.get(state, name(state)) for state, c in form.items())
        return section.cancelled(self._system.normalize(whole))

    def _condition(self, trigger: Expr) -> Expr:
        if trigger.kind == "call" and trigger.text in CONNECTIVES:
            return call(trigger.text, map(self._condition, trigger.args))
        if trigger.kind != "call" or trigger.text not in COMPARISONS:
            return self._value(trigger)
        # Only the difference of its sides is sure to be a function of the macro-variables.
        with suppress(SingularError):
            if not self._cancel_first:
                return call(trigger.text, map(self._section, trigger.args))
        gap = self._system.normalize(trigger.args[0] - trigger.args[1])
        return call(trigger.text, (self._section.cancelled(gap), ZERO))

    def _value(self, expr: Expr) -> Expr:
        with suppress(SingularError):
            if not self._cancel_first:
                return self._section(expr)
        return self._section.cancelled(self._system.normalize(expr))
