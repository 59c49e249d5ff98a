"""What an SBML model declares, still in SBML's terms, with every name in its formulas checked."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_dsl.expr.builtins import BUILTINS
from lumpwise_dsl.expr.graph import ONE, TIME, Expr, call, is_number, name, rebuild, substitute
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.formats.sbml.arithmetic import ArithmeticReader
from lumpwise_dsl.formats.sbml.elements import Element
from lumpwise_dsl.formats.sbml.mathml import OWN_FUNCTION, RATE_OF, read_lambda, read_math, read_number
from lumpwise_dsl.formats.sbml.obstacles import acts, has_math
from lumpwise_dsl.model import Event, Function
from lumpwise_dsl.model.shorthands import SHORTHANDS

# Where SBML has no rateOf or distributions, tools write a dummy function with one of these annotations.
SYMBOL_ANNOTATION = "http://sbml.org/annotations/symbols"
DISTRIBUTION_ANNOTATION = "http://sbml.org/annotations/distribution"


@dataclass(slots=True)
class Quantity:
    """Something that a formula can mention. `initial`, `assignment` and `rate` give the value of that symbol,
    except that `initial` is an amount or a concentration where `initial_is` says so.
    """

    kind: Literal["compartment", "species", "parameter", "stoichiometry"]
    element: Element
    note: str = ""
    initial: Expr | None = None
    initial_is: Literal["value", "amount", "concentration"] = "value"
    assignment: Expr | None = None
    rate: Expr | None = None
    compartment: str = ""
    is_amount: bool = False
    fixed: bool = False
    conversion_factor: Expr = ONE
    has_initial_assignment: bool = False


@dataclass
class Process:
    """A reaction. `law` is an amount per time."""

    name: str
    element: Element
    note: str
    reactants: list[tuple[str, Expr]]
    products: list[tuple[str, Expr]]
    law: Expr
    reversible: bool


@dataclass
class Declarations:
    """`places` has every id, and `mentioned` those that occur in formulas. Events assign SBML's symbols.

    `displays` has the display names that differ from the ids.
    """

    name: str
    quantities: dict[str, Quantity] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    processes: list[Process] = field(default_factory=list)
    events: list[tuple[Event, Element]] = field(default_factory=list)
    places: dict[str, Element] = field(default_factory=dict)
    rate_rules: dict[str, Element] = field(default_factory=dict)
    mentioned: set[str] = field(default_factory=set)
    displays: dict[str, str] = field(default_factory=dict)

    def new_name(self, wanted: str, place: Element) -> str:
        """An id like `wanted` that nothing else has."""
        candidate, count = wanted, 1
        while candidate in self.places:
            count += 1
            candidate = f"{wanted}_{count}"
        self.places[candidate] = place
        return candidate


def read_declarations(model: Element, level: int, warnings: list[Diagnostic]) -> Declarations:
    return _Reader(model, level, warnings).read()


class _Reader:
    def __init__(self, model: Element, level: int, warnings: list[Diagnostic]) -> None:
        self._model, self._level, self._warnings = model, level, warnings
        self._found = Declarations(model.get("id"))
        self._visible: set[str] = set()
        # Each function's id, with its name in the model and its number of arguments.
        self._callable: dict[str, tuple[str, int]] = {}
        self._arithmetic = ArithmeticReader(self._visible, self._callable, self._found.mentioned)
        self._numbers: dict[str, Expr] = {}

    def read(self) -> Declarations:
        model, found = self._model, self._found
        for element in model.listed("listOfCompartments"):
            self._declare(Quantity("compartment", element, initial=self._number(element, "size")))
        points = self._compartments_with_no_extent()
        for element in model.listed("listOfParameters"):
            self._declare(Quantity("parameter", element, initial=self._number(element, "value")))
        for element in model.listed("listOfSpecies"):
            self._declare(self._species(element, points))
        reactions = model.listed("listOfReactions")
        for reaction in reactions:
            if reaction.get("id"):
                self._claim(reaction)
            # In Level 2 a reference's id is for layouts, and no formula can mention it.
            if self._level < 3:
                continue
            for reference in reaction.listed("listOfReactants") + reaction.listed("listOfProducts"):
                if reference.get("id"):
                    self._declare(
                        Quantity("stoichiometry", reference, initial=self._number(reference, "stoichiometry"))
                    )
        self._visible.update(found.places)
        self._read_functions()
        self._read_rules()
        laws = [reaction.child("kineticLaw") or reaction for reaction in reactions]
        uses = Counter([parameter.get("id") for law in laws for parameter in _locals(law)])
        repeated = {local for local, count in uses.items() if count > 1}
        found.processes = [self._process(*pair, repeated) for pair in zip(reactions, laws, strict=True)]
        found.events = [(self._event(event), event) for event in filter(acts, model.listed("listOfEvents"))]
        named = found.places | {key: quantity.element for key, quantity in found.quantities.items()}
        named |= {event.name: element for event, element in found.events if event.name}
        shown = ((key, " ".join(e.get("name").split())) for key, e in named.items() if "name" in e.attributes)
        found.displays = {key: display for key, display in shown if display not in ("", key)}
        return found

    def _claim(self, element: Element) -> str:
        identifier = element.get("id")
        if not identifier:
            raise element.error("invalid-sbml", f"this <{element.tag}> has no id")
        if identifier in self._found.places:
            other = self._found.places[identifier].tag
            raise element.error("invalid-sbml", f"the id `{identifier}` already belongs to a <{other}>")
        self._found.places[identifier] = element
        return identifier

    def _declare(self, quantity: Quantity) -> None:
        quantity.note = display_name(quantity.element)
        self._found.quantities[self._claim(quantity.element)] = quantity

    def _referent(self, element: Element, attribute: str, kind: str = "") -> Quantity:
        quantity = self._found.quantities.get(element.get(attribute))
        if quantity is None or kind not in ("", quantity.kind):
            expected = kind or "species, parameter or compartment"
            message = (
                f'<{element.tag}> has {attribute}="{element.get(attribute)}", but there is no such {expected}'
            )
            raise element.error("invalid-sbml", message)
        return quantity

    def _species(self, element: Element, points: set[str]) -> Quantity:
        home = self._referent(element, "compartment", "compartment") if element.get("compartment") else None
        dimensionless = home is None or element.get("compartment") in points
        species = Quantity("species", element, compartment=element.get("compartment"))
        species.is_amount = element.is_true("hasOnlySubstanceUnits") or dimensionless
        species.fixed = element.is_true("boundaryCondition") or element.is_true("constant")
        if amount := self._number(element, "initialAmount"):
            species.initial, species.initial_is = amount, "amount"
        elif concentration := self._number(element, "initialConcentration"):
            species.initial, species.initial_is = concentration, "value" if dimensionless else "concentration"
        if owner := next((each for each in (element, self._model) if each.get("conversionFactor")), None):
            self._referent(owner, "conversionFactor", "parameter")
            species.conversion_factor = name(owner.get("conversionFactor"))
        return species

    def _compartments_with_no_extent(self) -> set[str]:
        """Their species are plain numbers. In Level 3, a size counts even where there are no dimensions."""
        setters = self._model.listed("listOfInitialAssignments") + self._model.listed("listOfRules")
        set_by_formula = {setter.get("symbol") or setter.get("variable") for setter in setters}
        return {
            key
            for key, compartment in self._found.quantities.items()
            if is_number(self._number(compartment.element, "spatialDimensions") or ONE, 0)
            and (self._level < 3 or not (compartment.initial or key in set_by_formula))
        }

    def _read_functions(self) -> None:
        definitions = self._model.listed("listOfFunctionDefinitions")
        identifiers = [self._claim(element) for element in definitions]
        own: list[tuple[Element, Function]] = []
        for identifier, element in zip(identifiers, definitions, strict=True):
            annotations = {part.namespace: part for part in (element.child("annotation") or element).children}
            if DISTRIBUTION_ANNOTATION in annotations:
                message = f"`{identifier}` is marked as a random draw; its formula is used instead"
                self._warnings.append(element.warning("left-out", message))
            if has_math(element):
                arguments, body = read_lambda(element.child("math") or element)
                symbol = annotations.get(SYMBOL_ANNOTATION)
                if symbol and symbol.get("definition").endswith("Derivative") and len(arguments) == 1:
                    body = call(RATE_OF, [name(arguments[0])])
                function = Function(identifier, arguments, body, display_name(element))
                if not _is_shorthand(function):
                    if identifier in BUILTINS or identifier in SHORTHANDS:
                        function = function._replace(name=self._found.new_name(f"{identifier}_", element))
                    own.append((element, function))
                self._callable[identifier] = (function.name, len(arguments))
        for element, function in own:
            body = self._resolve(
                function.body, element, {argument: name(argument) for argument in function.arguments}
            )
            self._found.functions[function.name] = function._replace(body=body)

    def _read_rules(self) -> None:
        for assignment in filter(has_math, self._model.listed("listOfInitialAssignments")):
            target = self._referent(assignment, "symbol")
            target.initial, target.initial_is = self._formula(assignment), "value"
            target.has_initial_assignment = True
        for rule in filter(has_math, self._model.listed("listOfRules")):
            target = self._referent(rule, "variable")
            if target.assignment or target.rate:
                raise rule.error("invalid-sbml", f"`{rule.get('variable')}` has two rules")
            if rule.tag == "rateRule":
                target.rate = self._formula(rule)
                self._found.rate_rules[rule.get("variable")] = rule
            else:
                target.assignment = self._formula(rule)
                self._found.places[rule.get("variable")] = rule

    def _process(self, reaction: Element, law: Element, repeated: set[str]) -> Process:
        """Local parameters become global: `k`, or `k_R1` where `k` alone would be ambiguous."""
        found, label = self._found, reaction.get("id")
        scope: dict[str, Expr] = {}
        for element in _locals(law):
            local = element.get("id")
            if not local or local in scope:
                raise element.error("invalid-sbml", "each local parameter needs an id of its own")
            ambiguous = local in repeated or local in found.places
            promoted = found.new_name(f"{local}_{label}" if ambiguous else local, element)
            found.quantities[promoted] = Quantity(
                "parameter", element, display_name(element), self._number(element, "value")
            )
            scope[local] = name(promoted)
        return Process(
            label,
            reaction,
            display_name(reaction),
            [self._participant(reference) for reference in reaction.listed("listOfReactants")],
            [self._participant(reference) for reference in reaction.listed("listOfProducts")],
            self._formula(law, scope),
            reaction.is_true("reversible", default=True),
        )

    def _participant(self, reference: Element) -> tuple[str, Expr]:
        self._referent(reference, "species", "species")
        species = reference.get("species")
        if reference.children and (formula := reference.child("stoichiometryMath")) and has_math(formula):
            return species, self._formula(formula)
        if self._level == 3 and reference.get("id"):
            quantity = self._found.quantities[reference.get("id")]
            if not (quantity.initial or quantity.assignment):
                quantity.initial = self._default_stoichiometry(reference)
            return species, name(reference.get("id"))
        count = self._number(reference, "stoichiometry") or self._default_stoichiometry(reference)
        if "denominator" not in reference.attributes and count is ONE:
            return species, count
        return species, count / (self._number(reference, "denominator") or ONE)

    def _default_stoichiometry(self, reference: Element) -> Expr:
        if self._level == 3 and all(warning.code != "no-stoichiometry" for warning in self._warnings):
            message = "a stoichiometry is not given; it is taken to be 1, here and wherever it is missing"
            self._warnings.append(reference.warning("no-stoichiometry", message))
        return ONE

    def _event(self, event: Element) -> Event:
        """What level 2 cannot say has the value that its events behave by."""
        assignments: dict[str, Expr] = {}
        for assignment in filter(has_math, event.listed("listOfEventAssignments")):
            target = assignment.get("variable")
            if self._referent(assignment, "variable").assignment:
                message = f"`{target}` has an assignment rule, so no event can assign it"
                raise assignment.error("invalid-sbml", message)
            if target in assignments:
                raise assignment.error("invalid-sbml", f"this event assigns `{target}` twice")
            assignments[target] = self._formula(assignment)
        trigger = event.child("trigger") or event
        delay, priority = (
            self._formula(part) if part and has_math(part) else None
            for part in (event.child("delay"), event.child("priority"))
        )
        return Event(
            self._formula(trigger),
            tuple(assignments.items()),
            delay,
            priority,
            values_from_trigger=event.is_true("useValuesFromTriggerTime", default=True),
            persistent=trigger.is_true("persistent", default=True),
            at_start=not trigger.is_true("initialValue", default=True),
            name=event.get("id"),
            note=display_name(event),
        )

    def _formula(self, owner: Element, scope: dict[str, Expr] | None = None) -> Expr:
        math, scope = owner.child("math") or owner, scope or {}
        return self._arithmetic.read(math, scope) or self._resolve(read_math(math), owner, scope)

    def _number(self, element: Element, attribute: str) -> Expr | None:
        text = element.get(attribute)
        if text and text not in self._numbers:
            self._numbers[text] = read_number(text, element)
        return self._numbers.get(text)

    def _resolve(self, expr: Expr, owner: Element, scope: dict[str, Expr]) -> Expr:
        """Check names and calls, and give each the name that it has in the model."""

        def place(text: str) -> Element:
            return next(
                (part for part in owner.descendants() if part.tag == "ci" and part.text == text), owner
            )

        def resolve(node: Expr, args: list[Expr]) -> Expr:
            if node.kind == "name":
                if node.text in scope:
                    return scope[node.text]
                if node.text in self._visible:
                    self._found.mentioned.add(node.text)
                    return node
                if node.text == "time":
                    return TIME
                raise place(node.text).error("unknown-name", f"unknown name `{node.text}`")
            if node.kind != "call" or not node.text.startswith(OWN_FUNCTION):
                return rebuild(node, args)
            called = node.text.removeprefix(OWN_FUNCTION)
            if called not in self._callable and not args and (called in scope or called in self._visible):
                return resolve(name(called), [])
            if called not in self._callable:
                raise place(called).error("unknown-name", f"the function `{called}` is not defined")
            function, count = self._callable[called]
            if len(args) != count:
                raise place(called).error(
                    "invalid-sbml", f"`{called}` takes {count} arguments, not {len(args)}"
                )
            return call(function, args)

        return fold(expr, resolve)


def _locals(law: Element) -> list[Element]:
    return law.listed("listOfParameters") + law.listed("listOfLocalParameters")


def display_name(element: Element) -> str:
    """The display name, where it says more than the id."""
    if "name" not in element.attributes:
        return ""
    note = " ".join(element.get("name").split())
    return "" if note.replace(" ", "_") == element.get("id") or note == element.get("id") else note


def _is_shorthand(function: Function) -> bool:
    known = SHORTHANDS.get(function.name)
    if known is None or len(set(function.arguments)) != len(function.arguments):
        return False
    if len(known.arguments) != len(function.arguments):
        return False
    renamed = dict(zip(known.arguments, map(name, function.arguments), strict=True))
    return substitute(known.body, renamed) is function.body
