"""A model as an SBML Level 3 Version 2 document."""

from collections.abc import Mapping

from lumpwise_dsl.collector import collector_paused
from lumpwise_dsl.expr.graph import ONE, Expr, name, names_in
from lumpwise_dsl.formats.common.names import NameRules
from lumpwise_dsl.formats.sbml.annotation import make_annotation
from lumpwise_dsl.formats.sbml.declarations import display_name
from lumpwise_dsl.formats.sbml.describer import describe
from lumpwise_dsl.formats.sbml.descriptions import export_notes
from lumpwise_dsl.formats.sbml.elements import CORE, Element, format_xml
from lumpwise_dsl.formats.sbml.implicit_compartment import DEFAULT_COMPARTMENT, IMPLICIT_TERM
from lumpwise_dsl.formats.sbml.locations import Location, split_location
from lumpwise_dsl.formats.sbml.mathml_writer import MathWriter
from lumpwise_dsl.formats.sbml.plain_form import Count, Lowered, lower, shown_name, signed_number
from lumpwise_dsl.formats.sbml.verbatim import XHTML
from lumpwise_dsl.model import Compartment, Definition, Event, Model, Reaction, Species
from lumpwise_dsl.model.aliases import source_ids
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.dependencies import Dependencies
from lumpwise_dsl.model.doubles import for_export
from lumpwise_dsl.model.renaming import names_and_labels, renamed

# `time` is a legal id, but simulators take it for their own.
_NAME_RULES = NameRules(reserved={"time"}, leading_underscore=True)
_LISTS = (
    "FunctionDefinitions",
    "Compartments",
    "Species",
    "Parameters",
    "InitialAssignments",
    "Rules",
    "Reactions",
    "Events",
)


@collector_paused()
def write(model: Model) -> str:
    require_handled(model, ODE_PARTS | {"events"}, "SBML")
    model = for_export(model, "SBML")
    ids = source_ids(model)
    lowered = lower(renamed(model, ids), _NAME_RULES)
    writer = _Writer(lowered, ids)
    lists = writer.lists()
    notes = export_notes(model.notes, model.metadata)
    records = [*(Element("note", {"text": line}) for line in notes), *lowered.records, *writer.records]
    heading = [*_notes([*model.caveats, *notes, *lowered.renaming.lines()]), make_annotation(records)]
    title = {"id": lowered.model.name} | ({"name": model.name} if model.name else {})
    element = Element("model", title, heading + lists)
    describe(element, lowered.model.metadata)
    return format_xml(Element("sbml", {"xmlns": CORE, "level": "3", "version": "2"}, [element]))


def _notes(lines: list[str]) -> list[Element]:
    paragraphs = [Element("p", text=line) for line in lines if line.strip()]
    body = Element("body", {"xmlns": XHTML}, paragraphs)
    return [Element("notes", children=[body])] if paragraphs else []


def _locations(lowered: Lowered, ids: Mapping[str, str]) -> dict[str, Location]:
    """The species and definitions whose notes put them in a compartment, where that changes no dynamics."""
    model, new_names = lowered.model, lowered.renaming.names
    reacting = {
        species for reaction in model.reactions for species, _ in reaction.reactants + reaction.products
    }
    homeless = [species for species in model.species if not species.compartment]
    ruled = {ode.species for ode in model.odes} | {definition.name for definition in model.definitions}
    noted = {
        item.name: split_location(shown_name(item.note))[1]
        for group in (homeless, model.definitions)
        for item in group
    }
    volumes = (ruled - reacting) & {key for key, location in noted.items() if not location}
    volumes |= {compartment.name for compartment in model.compartments}
    assigned = model.assigned_names()
    volumes |= assigned & {parameter.name for parameter in model.parameters}
    # SBML keeps the amount when a size jumps, which would move a concentration that has an ODE.
    definitions = {definition.name: definition.value for definition in model.definitions}
    jumping = Dependencies(definitions, model.functions).dependents(map(name, assigned))
    gone = _compartments_gone(model)
    locations: dict[str, Location] = {}
    for key, location in noted.items():
        if location and (location.is_amount or key in ruled):
            home = ids.get(location.compartment, location.compartment)
            home = new_names.get(home, home)
            if (
                home in volumes and (location.is_amount or key in definitions or name(home) not in jumping)
            ) or (
                location.is_amount and home in gone and (home != DEFAULT_COMPARTMENT or key in definitions)
            ):
                locations[key] = location._replace(compartment=home)
    return locations


def _compartments_gone(model: Model) -> dict[str, dict[str, str]]:
    """The attributes of those that no formula needs any more, and that can still hold an amount."""
    gone = {DEFAULT_COMPARTMENT: {"size": "1"}}
    for each in model.metadata.descriptions:
        if each.tag == "compartment":
            gone[each.owner] = {key: value for key, value in each.attributes if key in ("name", "size")}
    taken = names_and_labels(model)
    return {key: attributes for key, attributes in gone.items() if "size" in attributes and key not in taken}


def _source_kinds(model: Model) -> dict[str, str]:
    """`parameter` or `compartment`, for what was one in the source and is a state or a definition here."""
    reacting = {
        species for reaction in model.reactions for species, _ in reaction.reactants + reaction.products
    }
    free = {ode.species for ode in model.odes} - reacting - {s.name for s in model.species if s.compartment}
    free |= {definition.name for definition in model.definitions}
    free |= model.assigned_names() & {parameter.name for parameter in model.parameters}
    described = (each for each in model.metadata.descriptions if each.owner in free)
    return {each.owner: each.tag for each in described if each.tag in ("parameter", "compartment")}


class _Writer:
    def __init__(self, lowered: Lowered, ids: Mapping[str, str]) -> None:
        self._model, renaming = lowered.model, lowered.renaming
        self._namer, self._counts = renaming.namer, lowered.counts
        self._old_names = renaming.old_names()
        self._locations = _locations(lowered, ids)
        self._displays = {alias.name: alias.display for alias in self._model.aliases}
        kinds = {key: kind for key, kind in _source_kinds(self._model).items() if key not in self._locations}
        self._volumes = {location.compartment for location in self._locations.values()}
        self._volumes |= {key for key, kind in kinds.items() if kind == "compartment"}
        self._species = {species.name for species in self._model.species} - self._volumes - kinds.keys()
        self._species |= self._locations.keys()
        self._gone = _compartments_gone(self._model)
        self._changed = {ode.species for ode in self._model.odes} | self._model.assigned_names()
        self._math = MathWriter()
        self._lists: dict[str, list[Element]] = {title: [] for title in _LISTS}
        self._default_compartment = ""
        self._restored_ids: dict[str, str] = {}
        self.records: list[Element] = []

    def lists(self) -> list[Element]:
        model = self._model
        for function in model.functions:
            math = self._math.function(function.arguments, function.body)
            self._add(
                "FunctionDefinitions",
                "functionDefinition",
                self._identity(function.name, function.note),
                math,
            )
        for compartment in model.compartments:
            self._add_compartment(compartment, constant=True)
        for species in model.species:
            if species.name in self._volumes:
                self._add_compartment(
                    Compartment(species.name, species.initial, species.note), constant=False
                )
            elif species.name not in self._species:
                self._add_parameter(species.name, species.initial, species.note)
            else:
                constant = species.fixed and species.name not in self._changed
                self._add_species(species, species.initial, constant)
        for key, value, note in model.parameters:
            if key in self._volumes:
                self._add_compartment(Compartment(key, value, note), constant=False)
            else:
                self._add_parameter(key, value, note)
        for definition in model.definitions:
            self._add_definition(definition)
        for ode in model.odes:
            attributes = {"variable": ode.species} | (
                {"name": shown_name(ode.note)} if shown_name(ode.note) else {}
            )
            self._add("Rules", "rateRule", attributes, self._math.math(ode.derivative))
        for reaction in model.reactions:
            self._add_reaction(reaction)
        for event in model.events:
            self._add_event(event)
        return [Element(f"listOf{title}", children=items) for title, items in self._lists.items() if items]

    def _add(self, title: str, tag: str, attributes: dict[str, str], *children: Element) -> None:
        self._lists[title].append(Element(tag, attributes, list(children)))

    def _identity(self, identifier: str, note: str, whole_note: str = "") -> dict[str, str]:
        """`note` is without the words for what the element's own attributes say."""
        display = self._displays.get(identifier, "")
        shown = display or shown_name(note) or self._old_names.get(identifier, "")
        old_name = self._old_names.get(identifier, identifier)
        is_read_back = note == display_name(Element("", {"id": old_name, "name": shown}))
        # A compartment that is only added is gone again when the export is read, and cannot give its words back.
        location = self._locations.get(identifier)
        if identifier and ((note and not is_read_back) or (location and location.compartment in self._gone)):
            self.records.append(Element("comment", {"id": identifier, "text": whole_note or note}))
        return {key: value for key, value in (("id", identifier), ("name", shown)) if value}

    def _initial(self, identifier: str, attribute: str, value: Expr | None) -> dict[str, str]:
        """The attribute for a number. Any other value becomes an initial assignment."""
        if value is None:
            return {}
        if spelling := signed_number(value):
            return {attribute: spelling}
        self._add("InitialAssignments", "initialAssignment", {"symbol": identifier}, self._math.math(value))
        return {}

    def _add_parameter(self, key: str, value: Expr | None, note: str) -> None:
        attributes = self._identity(key, note) | self._initial(key, "value", value)
        self._add("Parameters", "parameter", attributes | _flags(constant=key not in self._changed))

    def _add_compartment(self, compartment: Compartment, constant: bool) -> None:
        attributes = self._identity(compartment.name, compartment.note) | {"spatialDimensions": "3"}
        attributes |= self._initial(compartment.name, "size", compartment.size)
        self._add("Compartments", "compartment", attributes | _flags(constant=constant))

    def _location(self, species: Species) -> Location:
        """A species with no compartment is an amount, in one of size 1 that is added for it."""
        if species.compartment:
            return Location(species.compartment, is_amount=False)
        location = self._locations.get(species.name)
        if location and location.compartment not in self._gone:
            return location
        if location and location.compartment != DEFAULT_COMPARTMENT:
            return Location(self._restored(location.compartment), is_amount=True)
        if not self._default_compartment:
            self._default_compartment = self._namer.fresh(DEFAULT_COMPARTMENT)
            self._add_compartment(Compartment(self._default_compartment, ONE), constant=True)
            self._lists["Compartments"][-1].attributes["sboTerm"] = IMPLICIT_TERM
            self.records.append(Element("added", {"id": self._default_compartment}))
        return Location(self._default_compartment, is_amount=True)

    def _restored(self, compartment: str) -> str:
        if compartment not in self._restored_ids:
            key = self._restored_ids[compartment] = self._namer.fresh(compartment)
            attributes = {"id": key, "spatialDimensions": "3"} | self._gone[compartment]
            self._add("Compartments", "compartment", attributes | _flags(constant=True))
            self.records.append(Element("added", {"id": key}))
        return self._restored_ids[compartment]

    def _add_species(self, species: Species, initial: Expr | None, constant: bool) -> None:
        home, is_amount = self._location(species)
        above, line_end, beside = species.note.rpartition("\n")
        note = (
            above + line_end + split_location(beside.strip())[0]
            if species.name in self._locations
            else species.note
        )
        attributes = self._identity(species.name, note, species.note) | {"compartment": home}
        attributes |= self._initial(
            species.name, "initialAmount" if is_amount else "initialConcentration", initial
        )
        attributes |= _flags(
            hasOnlySubstanceUnits=is_amount, boundaryCondition=species.fixed, constant=constant
        )
        self._add("Species", "species", attributes)

    def _add_definition(self, definition: Definition) -> None:
        key, note = definition.name, definition.note
        if key in self._volumes:
            self._add_compartment(Compartment(key, None, note), constant=False)
        elif key in self._locations:
            self._add_species(Species(key, fixed=True, note=note), None, constant=False)
        else:
            self._add("Parameters", "parameter", self._identity(key, note) | _flags(constant=False))
        self._add("Rules", "assignmentRule", {"variable": key}, self._math.math(definition.value))

    def _add_reaction(self, reaction: Reaction) -> None:
        taking_part = {species for species, _ in reaction.reactants + reaction.products}
        modifiers = [
            used for used in names_in(reaction.rate) if used in self._species and used not in taking_part
        ]
        parts = {
            "listOfReactants": [
                self._reference(Count(reaction.name, False, *term)) for term in reaction.reactants
            ],
            "listOfProducts": [
                self._reference(Count(reaction.name, True, *term)) for term in reaction.products
            ],
            "listOfModifiers": [Element("modifierSpeciesReference", {"species": each}) for each in modifiers],
            "kineticLaw": [self._math.math(reaction.rate)],
        }
        attributes = self._identity(reaction.name, reaction.note) | _flags(reversible=reaction.reversible)
        children = [Element(tag, children=items) for tag, items in parts.items() if items]
        self._add("Reactions", "reaction", attributes, *children)

    def _add_event(self, event: Event) -> None:
        flags = _flags(initialValue=not event.at_start, persistent=event.persistent)
        parts = [Element("trigger", flags, [self._math.math(event.trigger, is_trigger=True)])]
        for tag, value in (("priority", event.priority), ("delay", event.delay)):
            if value is not None:
                parts.append(Element(tag, children=[self._math.math(value)]))
        assignments = [
            Element("eventAssignment", {"variable": target}, [self._math.math(value)])
            for target, value in event.assignments
        ]
        parts.append(Element("listOfEventAssignments", children=assignments))
        attributes = self._identity(event.name, event.note)
        self._add(
            "Events", "event", attributes | _flags(useValuesFromTriggerTime=event.values_from_trigger), *parts
        )

    def _reference(self, count: Count) -> Element:
        identifier = self._counts.get(count, "")
        attributes = ({"id": identifier} if identifier else {}) | {"species": count.species}
        attributes |= self._initial(identifier, "stoichiometry", count.value)
        return Element("speciesReference", attributes | _flags(constant=True))


def _flags(**values: bool) -> dict[str, str]:
    return {attribute: "true" if value else "false" for attribute, value in values.items()}
