"""From SBML's declarations to a model with the same dynamics.

SBML lets anything change. Here whatever has a rate rule becomes a species with an ODE, whatever has an assignment
rule becomes a definition, and a compartment or a stoichiometry that only events change becomes a parameter. A species
whose compartment changes size is followed as an amount, and its concentration is a definition.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span, Subject
from lumpwise_dsl.expr.graph import ONE, TIME, ZERO, Expr, call, is_number, name
from lumpwise_dsl.formats.sbml.declarations import Declarations, Process, Quantity, display_name
from lumpwise_dsl.formats.sbml.elements import Element
from lumpwise_dsl.formats.sbml.events import events_on_amounts
from lumpwise_dsl.formats.sbml.locations import Location, with_location
from lumpwise_dsl.formats.sbml.mathml import RATE_OF
from lumpwise_dsl.formats.sbml.rates import define_rates
from lumpwise_dsl.formats.sbml.start import fix_at_start, refuse_cycles
from lumpwise_dsl.model import Compartment, Definition, Event, Model, Ode, Parameter, Reaction, Species
from lumpwise_dsl.model.dependencies import Dependencies, depends_on
from lumpwise_dsl.model.dynamics import make_side

Terms = list[tuple[str, Expr]]


def translate(
    found: Declarations, added: set[str], warnings: list[Diagnostic]
) -> tuple[Model, Mapping[Subject, Span], dict[str, str]]:
    """The model, in which every rate is still a whole flux, the places of its parts, and the names of the amounts
    that it follows in place of concentrations.

    The `added` compartments and stoichiometries were named by our own export, and lose their ids again.
    """
    translator = _Translator(found, added - found.mentioned, warnings)
    try:
        model = translator.build()
        refuse_cycles(model)
        model = fix_at_start(define_rates(model, translator.amounts, found))
    except ModelError as error:
        places = translator.places()
        located = (
            replace(d, span=d.span or (d.subject and places.get(d.subject))) for d in error.diagnostics
        )
        raise ModelError(located) from None
    return model, translator.places(), translator.amounts


class _Places(Mapping[Subject, Span]):
    """Each span is worked out when it is asked for. The tree is not kept for that."""

    def __init__(self, elements: Mapping[Subject, Element]) -> None:
        self._places = {
            subject: (e.place, e.markup) for subject, e in elements.items() if e.place is not None
        }

    def __getitem__(self, subject: Subject) -> Span:
        place, markup = self._places[subject]
        if not isinstance(place, int):
            return place
        assert markup is not None
        return markup.tag_span(place)

    def __iter__(self) -> Iterator[Subject]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


class _Translator:
    def __init__(self, found: Declarations, added: set[str], warnings: list[Diagnostic]) -> None:
        self._found, self._warnings = found, warnings
        homes = {q.compartment for q in found.quantities.values() if not q.is_amount}
        self._added = added - homes
        quantities = found.quantities
        formulas = {key: q.assignment for key, q in quantities.items() if q.assignment}
        formulas |= {
            process.name: process.law for process in found.processes if process.name in found.mentioned
        }
        states = [
            key for key, q in quantities.items() if q.rate or (q.kind == "species" and not q.assignment)
        ]
        self._dependencies = Dependencies(formulas, found.functions.values())
        assigned = [name(key) for event, _ in found.events for key, _ in event.assignments]
        self._jumping = self._dependencies.dependents(assigned)
        self._varying = self._dependencies.dependents([TIME, call(RATE_OF), *map(name, states), *assigned])
        self._reacting = {species for p in found.processes for species, _ in p.reactants + p.products}

        # For each concentration in a compartment that changes size, the name of its amount.
        self.amounts: dict[str, str] = {}
        self._inline_counts: dict[Expr, Expr] = {}
        self._parameters: list[Parameter] = []
        self._compartments: list[Compartment] = []
        self._species: list[Species] = []
        self._definitions: list[Definition] = []
        self._odes: list[Ode] = []
        self._reactions: list[tuple[Reaction, Process]] = []
        self._events: list[tuple[Event, Element]] = []
        self._unset: list[str] = []

    def build(self) -> Model:
        quantities = self._found.quantities
        for key in sorted(quantities, key=lambda key: quantities[key].kind != "species"):
            self._add_quantity(key, quantities[key])
        for process in self._found.processes:
            self._add_process(process)
        self._events, stores = events_on_amounts(self._found, self.amounts, self._dependencies, self._varying)
        if self._unset:
            others = f", like {len(self._unset) - 1} more" if len(self._unset) > 1 else ""
            message = f"`{self._unset[0]}` has no initial value{others}; 0 is taken"
            self._warnings.append(quantities[self._unset[0]].element.warning("no-initial-value", message))
        return Model(
            self._found.name,
            (*self._parameters, *stores),
            tuple(self._compartments),
            tuple(self._species),
            tuple(self._found.functions.values()),
            tuple(self._definitions),
            tuple(reaction for reaction, _ in self._reactions),
            tuple(self._odes),
            events=tuple(event for event, _ in self._events),
        )

    def places(self) -> Mapping[Subject, Span]:
        elements: dict[Subject, Element] = {("name", key): each for key, each in self._found.places.items()}
        elements |= {("ode", key): rule for key, rule in self._found.rate_rules.items()}
        for index, (_, process) in enumerate(self._reactions):
            elements["reaction", index] = process.element
        elements |= {("event", index): element for index, (_, element) in enumerate(self._events)}
        return _Places(elements)

    def _add_quantity(self, key: str, quantity: Quantity) -> None:
        constant = quantity.kind in ("compartment", "stoichiometry") and name(key) not in self._varying
        value, note = quantity.assignment or quantity.initial, quantity.note
        if quantity.kind == "compartment" and constant:
            if key not in self._added:
                self._compartments.append(Compartment(key, value, note))
        elif quantity.kind == "stoichiometry" and constant and value and self._is_only_a_count(key, value):
            self._inline_counts[name(key)] = value
        elif quantity.assignment:
            self._definitions.append(Definition(key, quantity.assignment, self._located(quantity)))
        elif quantity.kind == "species":
            self._add_species(key, quantity)
        elif quantity.rate:
            self._species.append(Species(key, self._initial(key, quantity), note=note))
        else:
            self._parameters.append(Parameter(key, value, note))
        if quantity.rate:
            state, rate = self.amounts.get(key, key), quantity.rate
            if key in self.amounts:
                volume = name(quantity.compartment)
                rate = volume * rate + name(key) * call(RATE_OF, [volume])
            self._odes.append(Ode(state, rate, display_name(self._found.rate_rules[key])))
        if (quantity.rate or quantity.assignment) and key in self._reacting and not quantity.fixed:
            message = f"`{key}` has a rule, so its reactions are taken not to change it"
            hint = 'SBML asks for boundaryCondition="true" here'
            self._warnings.append(quantity.element.warning("rule-and-reaction", message, hint))

    def _is_only_a_count(self, key: str, value: Expr) -> bool:
        """Whether the id of this constant stoichiometry plays no part."""
        quantity = self._found.quantities[key]
        in_use = key in self._found.mentioned or quantity.assignment or quantity.has_initial_assignment
        return (key in self._added or not in_use) and not depends_on(value, self._varying)

    def _located(self, quantity: Quantity) -> str:
        if not quantity.compartment or quantity.compartment in self._added:
            return quantity.note
        return with_location(quantity.note, Location(quantity.compartment, quantity.is_amount))

    def _add_species(self, key: str, species: Quantity) -> None:
        volume = name(species.compartment) if species.compartment else ONE
        resizing = volume in self._varying
        # When a size jumps, the amount stays, also where a rate rule gives the concentration.
        as_amount = species.is_amount or (resizing and not species.rate) or volume in self._jumping
        initial = self._initial(key, species)
        given_as_amount = species.initial_is == "amount" or (
            species.initial_is == "value" and species.is_amount
        )
        if as_amount != given_as_amount and not is_number(initial, 0):
            initial = initial * volume if as_amount else initial / volume
        fixed = key in self._reacting if species.rate else species.fixed
        if as_amount and not species.is_amount:
            amount = self.amounts[key] = self._found.new_name(f"{key}_amount", species.element)
            if key in self._found.displays:
                self._found.displays[amount] = f"{self._found.displays[key]} amount"
            self._species.append(Species(amount, initial, fixed))
            self._definitions.append(Definition(key, name(amount) / volume, self._located(species)))
        elif as_amount or resizing:
            self._species.append(Species(key, initial, fixed, note=self._located(species)))
        else:
            self._species.append(Species(key, initial, fixed, species.compartment, species.note))

    def _initial(self, key: str, quantity: Quantity) -> Expr:
        if quantity.initial is None:
            self._unset.append(key)
        return quantity.initial or ZERO

    def _add_process(self, process: Process) -> None:
        reactants: Terms = []
        products: Terms = []
        changing: Terms = []
        for terms, side, other in (
            (process.reactants, reactants, products),
            (process.products, products, reactants),
        ):
            for key, written in terms:
                species = self._found.quantities[key]
                if species.assignment:
                    continue
                state, count = self.amounts.get(key, key), self._inline_counts.get(written, written)
                if count is ONE and species.conversion_factor is ONE:
                    side.append((state, count))
                    continue
                if not species.fixed:
                    count *= species.conversion_factor
                if depends_on(count, self._varying):
                    changing.append((state, -count if side is reactants else count))
                elif count.kind == "negative":
                    other.append((state, -count))
                elif not is_number(count, 0):
                    side.append((state, count))

        rate, note = process.law, process.note
        # A flux gets a name when something else needs it, or when no reaction is left to hold it.
        if process.name in self._found.mentioned or changing or not (reactants or products):
            flux = process.name or self._found.new_name("flux", process.element)
            self._definitions.append(Definition(flux, rate, note))
            rate, note = name(flux), ""
        if reactants or products:
            sides = make_side(reactants), make_side(products)
            reaction = Reaction(*sides, rate, reversible=process.reversible, name=process.name, note=note)
            self._reactions.append((reaction, process))
        for state, count in changing:
            unit, used_up = ((state, ONE),), count.kind == "negative"
            reaction = Reaction(
                reactants=unit if used_up else (),
                products=() if used_up else unit,
                rate=(-count if used_up else count) * rate,
                reversible=process.reversible,
                note=f"the changing stoichiometry of {state} in {rate}",
            )
            self._reactions.append((reaction, process))
