"""The identities that make one model an exact reduction of another.

Each has the original's side and the reduced model's side, both in the original's states: `y = L·x` is put into the
reduced model as the user gets it. A name means the same in both only where an identity shows it.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain, filterfalse
from typing import Literal, NamedTuple

from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.terms import UNIT, Terms, accumulate, without_zeros
from lumpwise.proof.class_sums import class_sums
from lumpwise.proof.events import Jump, event_words
from lumpwise.proof.linear_forms import LinearForm, linear_form
from lumpwise.proof.network import Flows
from lumpwise.proof.parameters import Formulas, differing_values, objection, scaled_inputs, unscaled
from lumpwise.proof.starts import adjustable_names, start_normalizer
from lumpwise.proof.system import System, jumps_of, right_hand_sides
from lumpwise_dsl.diagnostics import Subject
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, add, name
from lumpwise_dsl.model import Model, Reaction
from lumpwise_dsl.model.dependencies import named_values, start_values
from lumpwise_dsl.model.dynamics import compartments_of, flux
from lumpwise_dsl.model.inliner import callable_functions

# What the reduced model's names stand for: each is a linear form, as its coefficients by state or as an expression.
# In the reduced model it is a macro-variable, a conserved total, or a `let` for an eliminated macro-variable.
Forms = Mapping[str, Mapping[str, Expr] | Expr]
Part = Literal[
    "declaration", "value", "initial value", "equation", "definition", "observable", "event", "divisor"
]

_ONE: Terms = {UNIT: 1}


class RefutedError(Exception):
    """The reduced model is not an exact reduction of the original. `subject` is a part of the reduced model."""

    def __init__(self, part: Part, message: str, subject: Subject | None = None) -> None:
        super().__init__(message)
        self.part, self.subject = part, subject


class Identity(NamedTuple):
    """`words` name what must be the same on both sides."""

    part: Part
    words: str
    subject: Subject
    original: Terms
    reduced: Terms


class Pair:
    """An original system and a reduced model. Any step may raise RefutedError, ModelError or ZeroDivisionError.

    `normalizers` are those that have read the original, and those that have read the reduced model.
    """

    def __init__(self, system: System, forms: Forms, reduced: Model, parameters: Formulas) -> None:
        self.system, self._forms, self._reduced, self._parameters = system, forms, reduced, parameters
        model, normalize = system.model, system.normalize
        canonical = normalize.canonical
        self._columns = {state: index for index, state in enumerate(system.states)}
        self._rows = {key: self._row(key, form) for key, form in forms.items()}
        self.variables = {key: self._combined(row, None) for key, row in self._rows.items()}
        self._definitions = {definition.name for definition in reduced.definitions}
        self._values = start_values(model), start_values(reduced)
        read_formula = Normalizer(canonical, normalize.bound, normalize.expansions, callable_functions(model))
        meanings = {key: read_formula(formula) for key, formula in parameters.items()}
        self._scaled_inputs = scaled_inputs(system, meanings)
        if reason := objection(system, reduced, meanings, forms):
            raise RefutedError("declaration", reason)

        changing = {s.name for s in reduced.species if not s.fixed} | {ode.species for ode in reduced.odes}
        changing |= reduced.assigned_names().difference(system.inputs, self._scaled_inputs)
        if unknown := sorted(changing - forms.keys()):
            message = (
                f"`{unknown[0]}` changes, but is no macro-variable and nothing that changes in the original"
            )
            raise RefutedError("declaration", message, ("name", unknown[0]))
        constants = {item.name for group in (model.parameters, model.compartments) for item in group}
        constants |= {species.name for species in model.species if species.fixed}
        held = [species.name for species in reduced.species if species.name not in forms]
        own = [item.name for group in (reduced.parameters, reduced.compartments) for item in group]
        self._shared = [key for key in (*own, *held) if key in constants and not self._is_renamed(key)]
        self._shared += [
            key for key in forms if key in constants and not self._is_renamed(key) and key not in own
        ]
        self._shared = [key for key in self._shared if key not in self._definitions and key not in parameters]

        symbols = self._symbols = adjustable_names(model)
        self._start = start_normalizer(model, canonical, symbols)
        self._reduced_start = start_normalizer(
            replace(reduced, parameter_mode="symbolic"), canonical, symbols.intersection(self._shared)
        )
        self._reduced_start.bound = {key: self._start(formula) for key, formula in parameters.items()}
        bound = {
            key: self._reduced_start(name(key))
            for key in held
            if key not in constants or key in self._columns
        }
        bound |= {key: normalize(name(key)) for key in self._shared if key not in self._columns}
        bound |= {key: value for key, value in self.variables.items() if key not in self._definitions}
        meant = named_values(reduced), callable_functions(reduced)
        self._pull_back = self._in_sums = Normalizer(canonical, bound | meanings, *meant)
        self._read = Normalizer(canonical, normalize.bound, normalize.expansions, callable_functions(model))
        self._sums = class_sums(system.flows, list(self._rows.values()))
        # The same values in fewer terms, unless a divisor or a call would then no longer be the original's own atom.
        if self._sums and all(system.algebra.atoms[atom].constant for atom in system.divisors | system.calls):
            sums = zip(self._rows, self._sums.variables(), strict=True)
            bound = bound | {key: value for key, value in sums if key not in self._definitions}
            self._in_sums = Normalizer(canonical, bound | meanings, *meant)
        readers = self._pull_back, self._in_sums, self._reduced_start, read_formula
        self.normalizers = (self._read, self._start), readers

    def identities(self) -> Iterator[Identity]:
        yield from self._shared_values()
        for key, exact, given in differing_values(self.system, self._reduced, self._parameters):
            yield Identity("value", f"the value of `{key}`", ("name", key), exact, given)
        dynamics, formulas = [*self._equations(), *self._observables()], [*self._named_formulas()]
        yield from dynamics
        yield from self._events([each.reduced for each in (*dynamics, *formulas)])
        yield from self._initial_values()
        yield from formulas

    def flux(self, reaction: Reaction) -> Terms:
        return self._pull_back(flux(reaction, compartments_of(self._reduced)))

    def _is_renamed(self, key: str) -> bool:
        """Whether it is a macro-variable that has only the name of the original's `key`."""
        return key in self._rows and self._rows[key] != {self._columns.get(key): _ONE}

    def _row(self, key: str, form: Mapping[str, Expr] | Expr) -> LinearForm:
        normalize = self.system.normalize
        row: LinearForm | None = None
        if isinstance(form, Expr):
            row = linear_form(self.system, normalize(form))
            weights = list(row.values()) if row else []
        elif len(form) == 1 and form.get(key) is ONE and key in self._columns:
            return {self._columns[key]: _ONE}
        elif form.keys() <= self._columns.keys():
            values = {coefficient: normalize(coefficient) for coefficient in dict.fromkeys(form.values())}
            row = {self._columns[state]: values[coefficient] for state, coefficient in form.items()}
            weights = list(values.values())
        if row is None or not all(map(self.system.algebra.is_constant, weights)):
            raise RefutedError("declaration", f"`{key}` is not a linear form in the species", ("name", key))
        return without_zeros(row)

    def _combined(self, row: LinearForm, values: Mapping[int, Terms] | Flows | None) -> Terms:
        """The row times `values`, or else times the states."""
        algebra = self.system.algebra
        if len(row) == 1 and _ONE in row.values():
            (state,) = row
            return {algebra.of_state(state): 1} if values is None else values[state]
        result: Terms = {}
        if values is None and set(chain.from_iterable(row.values())) == {UNIT}:
            first = algebra.of_state(0)
            return {first + state: weight[UNIT] for state, weight in row.items()}
        for state, weight in row.items():
            value = algebra.of_atom(state) if values is None else values[state]
            if len(weight) == 1 and UNIT in weight:
                accumulate(result, value, weight[UNIT])
            else:
                accumulate(result, algebra.times_constant(value, weight), 1)
        return without_zeros(result)

    def _shared_values(self) -> Iterator[Identity]:
        for key in self._shared:
            before, after = (values.get(key) for values in self._values)
            if before is None and self.system.model.parameter_mode == "states" and key in self._columns:
                before = name(key)
            if (before is None) != (after is None):
                place = "the original" if after is None else "the reduced model"
                raise RefutedError("value", f"`{key}` has a value only in {place}", ("name", key))
            if before and after and (before is not after or before.kind != "number"):
                yield from self._at_start("value", key, self._start_of(before), after)

    def _equations(self) -> Iterator[Identity]:
        species = {species.name for species in self._reduced.species}
        variables = [key for key in self._rows if key in species]
        flows = dict(zip(variables, right_hand_sides(self._reduced, variables, self._in_sums), strict=True))
        combined = (
            dict(zip(self._rows, self._sums.combined(self.system.flows), strict=True)) if self._sums else {}
        )
        for key in self._used_rows:
            words = f"the equation of `{key}`" if key in flows else f"the change of the total `{key}`"
            flow = combined[key] if self._sums else self._combined(self._rows[key], self.system.flows)
            yield Identity("equation", words, ("name", key), flow, flows.get(key, {}))

    @cached_property
    def _used_rows(self) -> list[str]:
        """The macro-variables and totals."""
        declared = self._reduced.declared_names() - self._definitions
        return [key for key in self._rows if key in declared]

    def _observables(self) -> Iterator[Identity]:
        before, after = self.system.model.observables, self._reduced.observables
        if len(before) != len(after):
            message = f"the reduced model has {len(after)} observables for the original's {len(before)}"
            raise RefutedError("observable", message)
        for index, (old, new) in enumerate(zip(before, after, strict=True)):
            words = f"the observable `{old.name or old.value}`"
            yield Identity(
                "observable", words, ("observable", index), self._read(old.value), self._pull_back(new.value)
            )

    def _initial_values(self) -> Iterator[Identity]:
        before, after = self._values
        absent = {key for key, value in before.items() if value is ZERO} - self._symbols
        for key in self._used_rows:
            form = self._forms[key]
            if not isinstance(form, Expr) and not self._is_renamed(key):
                start = before.get(key)
                if start and start.kind == "number" and start is after.get(key) and key not in self._symbols:
                    continue
                form = name(key)
            elif not isinstance(form, Expr):
                form = add([form[state] * name(state) for state in filterfalse(absent.__contains__, form)])
            if key not in after:
                raise RefutedError("initial value", f"the total `{key}` has no value", ("name", key))
            yield from self._at_start("initial value", key, self._start_of(form), name(key))

    def _start_of(self, value: Expr) -> Terms | None:
        try:
            return self._start(value)
        except ZeroDivisionError:
            return None

    def _at_start(self, part: Part, key: str, before: Terms | None, after: Expr) -> Iterator[Identity]:
        """Nothing is claimed where the original is undefined."""
        if before is not None:
            yield Identity(part, f"the {part} of `{key}`", ("name", key), before, self._reduced_start(after))

    def _named_formulas(self) -> Iterator[Identity]:
        """A `let` may be plotted, so it must be defined. Under a name of the original, it must mean the same."""
        declared = self.system.model.declared_names() - {
            function.name for function in self.system.model.functions
        }
        for key in [
            key for key in named_values(self._reduced) if key in self._definitions or key not in declared
        ]:
            before = self.variables.get(key)
            if before is None and key in declared:
                with suppress(ZeroDivisionError):
                    before = self._read(name(key))
                if before is None:
                    continue
            after = self._pull_back(name(key))
            if before is not None and key in self._definitions:
                yield Identity("definition", f"the definition of `{key}`", ("name", key), before, after)

    def _events(self, read: list[Terms]) -> Iterator[Identity]:
        """The events that change a macro-variable, or an input in `read` or in an event, correspond in order."""
        system, reduced = self.system, self._reduced
        if not system.jumps and not reduced.events:
            return
        jumps = [unscaled(jump, self._scaled_inputs, system) for jump in jumps_of(reduced, self._pull_back)]
        read = [*read, *(terms for jump in jumps for terms in (*jump.timing.values(), *jump.values.values()))]
        atoms = [system.algebra.atoms[atom] for atom in system.algebra.atoms_in(read)]
        inputs = sorted({atom.label for atom in atoms if atom.kind == "input"})
        old = [(i, jump, self._old_effect(jump, inputs)) for i, jump in enumerate(system.jumps)]
        new = [(i, jump, self._new_effect(jump, inputs)) for i, jump in enumerate(jumps)]
        old, new = ([entry for entry in entries if entry[2]] for entries in (old, new))
        for (first, before, made), (index, after, written) in zip(old, new, strict=False):
            was, event = system.model.events[first], reduced.events[index]
            words = event_words(reduced.events, index)
            if (was.persistent, was.at_start, before.timing.keys()) != (
                event.persistent,
                event.at_start,
                after.timing.keys(),
            ):
                message = (
                    f"{words} is not timed as {event_words(system.model.events, first)} of the original is"
                )
                raise RefutedError("event", message, ("event", index))
            for part, terms in before.timing.items():
                yield Identity("event", f"the {part} of {words}", ("event", index), terms, after.timing[part])
            if before.delayed or after.delayed:
                self._check_delayed(
                    was.values_from_trigger and event.values_from_trigger, before, after, inputs, index
                )
            for key in dict.fromkeys([*made, *written]):
                now = self.variables.get(key) or system.normalize(name(key))
                sides = made.get(key, now), written.get(key, now)
                yield Identity("event", f"the value that {words} gives `{key}`", ("event", index), *sides)
        if len(old) > len(new):
            missing = event_words(system.model.events, old[len(new)][0])
            raise RefutedError("event", f"the reduced model lacks {missing} of the original")
        if len(new) > len(old):
            index = new[len(old)][0]
            raise RefutedError(
                "event", f"the original lacks {event_words(reduced.events, index)}", ("event", index)
            )

    def _old_effect(self, jump: Jump, inputs: list[str]) -> dict[str, Terms]:
        """The new value of each macro-variable, total and input that the event changes."""
        algebra, states = self.system.algebra, self.system.states
        effect = {key: jump.values[key] for key in inputs if key in jump.values}
        for key in self._used_rows:
            row = self._rows[key]
            if any(states[state] in jump.values for state in row):
                after = {state: jump.values.get(states[state], algebra.of_atom(state)) for state in row}
                effect[key] = self._combined(row, after)
        return self._changed(effect, jump)

    def _new_effect(self, jump: Jump, inputs: list[str]) -> dict[str, Terms]:
        return self._changed(
            {k: value for k, value in jump.values.items() if k in self._rows or k in inputs}, jump
        )

    def _changed(self, effect: dict[str, Terms], jump: Jump) -> dict[str, Terms]:
        """A delayed event changes even what it sets to its own value."""
        equal = self.system.normalize.canonical.equal
        return {
            key: value
            for key, value in effect.items()
            if jump.delayed or key not in self.variables or not equal(value, self.variables[key])
        }

    def _check_delayed(
        self, both_early: bool, before: Jump, after: Jump, inputs: list[str], index: int
    ) -> None:
        """Old and new values must not mix: the reduced event assigns just the rows that are assigned whole."""
        words, states = event_words(self._reduced.events, index), self.system.states
        if not both_early:
            message = f"{words} does not take its values at the same moment as in the original"
            raise RefutedError("event", message, ("event", index))
        members = {key: [states[state] for state in self._rows[key]] for key in self._used_rows}
        for key, names in (members | {key: [key] for key in inputs}).items():
            if any((member in before.values) != (key in after.values) for member in names):
                message = f"{words} may take effect after it took its values, so it must assign all of `{key}` or none"
                raise RefutedError("event", message, ("event", index))
