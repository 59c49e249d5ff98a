"""The parts of SBML that a system of ODEs has no place for."""

import re
from collections.abc import Iterator

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_dsl.formats.sbml.elements import MATHML, Element

_PACKAGE = re.compile(r"http://www\.sbml\.org/sbml/level3/version\d+/(\w+)/version\d+")
_PURPOSES = {
    "arrays": "arrays of elements",
    "distrib": "uncertainties",
    "dyn": "dynamic structures",
    "fbc": "flux balance constraints",
    "multi": "rule-based species",
    "qual": "logical models",
    "spatial": "spatial geometry",
}
_READ_OR_DRAWN = ("comp", "layout", "render", "groups")
# These leave the core's meaning alone. The random draws of distrib are refused where formulas are read.
_OPTIONAL = ("fbc", "distrib")
_DOCUMENTATION = ("notes", "annotation")

_ITEMS = {
    "listOfFunctionDefinitions": ("functionDefinition",),
    "listOfUnitDefinitions": ("unitDefinition",),
    "listOfCompartmentTypes": ("compartmentType",),
    "listOfSpeciesTypes": ("speciesType",),
    "listOfCompartments": ("compartment",),
    "listOfSpecies": ("species",),
    "listOfParameters": ("parameter",),
    "listOfLocalParameters": ("localParameter", "parameter"),
    "listOfInitialAssignments": ("initialAssignment",),
    "listOfRules": ("assignmentRule", "rateRule", "algebraicRule"),
    "listOfConstraints": ("constraint",),
    "listOfReactions": ("reaction",),
    "listOfEvents": ("event",),
    "listOfEventAssignments": ("eventAssignment",),
    "listOfReactants": ("speciesReference",),
    "listOfProducts": ("speciesReference",),
    "listOfModifiers": ("modifierSpeciesReference",),
}
_IN_REACTIONS = ("listOfReactants", "listOfProducts", "listOfModifiers", "kineticLaw")
_IN_EVENTS = ("trigger", "delay", "priority", "listOfEventAssignments")
_CHILDREN = _ITEMS | {
    "model": tuple(
        tag for tag in _ITEMS if tag not in (*_IN_REACTIONS, *_IN_EVENTS, "listOfLocalParameters")
    ),
    "event": _IN_EVENTS,
    **dict.fromkeys(("trigger", "delay", "priority", "eventAssignment"), ("math",)),
    "reaction": _IN_REACTIONS,
    "kineticLaw": ("math", "listOfParameters", "listOfLocalParameters"),
    "speciesReference": ("stoichiometryMath",),
    **dict.fromkeys(
        ("functionDefinition", "initialAssignment", "stoichiometryMath", *_ITEMS["listOfRules"]), ("math",)
    ),
}


def find_obstacles(model: Element, ignore_events: bool) -> Iterator[Diagnostic]:
    """One diagnostic for each kind of obstacle, at its first place."""
    yield from _strangers(model, ignored=("event",) if ignore_events else ())
    events = model.listed("listOfEvents")
    acting = [event for event in events if acts(event)]
    if acting and ignore_events:
        message = f"Events were ignored ({_listed(acting)}), so this model departs from its source."
        yield acting[0].warning("events-ignored", message)
    elif idle := [event for event in events if not acts(event)]:
        yield idle[0].warning("left-out", f"events that change nothing are left out: {_listed(idle)}")

    rules = model.listed("listOfRules")
    if algebraic := [rule for rule in rules if rule.tag == "algebraicRule" and has_math(rule)]:
        yield _refusal("algebraic rules", algebraic, "solve each for one variable, as an assignment rule")
    reactions = model.listed("listOfReactions")
    if fast := [reaction for reaction in reactions if reaction.is_true("fast")]:
        hint = 'a fast reaction is always at equilibrium; with fast="false" its kinetic law is used'
        yield _refusal("fast reactions", fast, hint)
    if lawless := [reaction for reaction in reactions if not has_math(reaction.child("kineticLaw"))]:
        hint = "a pathway map or a flux balance model has no rates, so it gives no ODEs"
        message = f"reactions with no kinetic law cannot be read: {_listed(lawless)}"
        yield Diagnostic("no-kinetic-law", message, lawless[0].span, hint)
    yield from _missing_dynamics(model)
    if constraints := model.listed("listOfConstraints"):
        hint = "a constraint says when the model stops being valid, and does not change its dynamics"
        yield constraints[0].warning("left-out", f"constraints are left out: {_listed(constraints)}", hint)


def find_package_obstacles(root: Element) -> Iterator[Diagnostic]:
    """An error for each package in use that changes what the model means, and a warning for others."""
    for namespace, first in _packages_in_use(root).items():
        package = _package_name(namespace)
        if package in _READ_OR_DRAWN:
            continue
        purpose = f" ({_PURPOSES[package]})" if package in _PURPOSES else ""
        described = f"the SBML package `{package}`{purpose}"
        if package == "fbc" and any(
            e.tag == "reaction" and not e.child("kineticLaw") for e in root.descendants()
        ):
            message = f"{described} is not supported, and reactions have no kinetic law"
            yield Diagnostic(
                "no-kinetic-law", message, first.span, "such fluxes come from an optimisation, not ODEs"
            )
        elif package not in _OPTIONAL and root.is_true(f"{namespace} required", default=package in _PURPOSES):
            yield Diagnostic("unsupported-construct", f"{described} is not supported", first.span)
        else:
            yield first.warning("left-out", f"{described} is left out: it does not change the dynamics")


def has_math(element: Element | None) -> bool:
    """Since Level 3 Version 2, a rule or an assignment may have no formula. It then does nothing."""
    math = element and element.child("math")
    return bool(math and math.children)


def acts(event: Element) -> bool:
    return has_math(event.child("trigger")) and any(map(has_math, event.listed("listOfEventAssignments")))


def _packages_in_use(root: Element) -> dict[str, Element]:
    first_use: dict[str, Element] = {}
    for element in root.descendants(skip=(*_DOCUMENTATION, "math", "message", "listOfLayouts")):
        if element.namespace not in first_use:
            first_use[element.namespace] = element
        for attribute in element.attributes if element is not root else ():
            if " " in attribute:
                first_use.setdefault(attribute.rpartition(" ")[0], element)
    return {
        namespace: element
        for namespace, element in first_use.items()
        if namespace not in (root.namespace, MATHML, "")
        and (element.namespace == namespace or _PACKAGE.fullmatch(namespace))
    }


def _package_name(namespace: str) -> str:
    package = _PACKAGE.fullmatch(namespace)
    return package[1] if package else namespace


def _strangers(model: Element, ignored: tuple[str, ...]) -> Iterator[Diagnostic]:
    """An error at the first element that SBML does not have in that place: it may be a misspelt one."""
    stack = [model]
    while stack:
        parent = stack.pop()
        allowed = _CHILDREN[parent.tag]
        for child in parent.children:
            if child.tag in allowed:
                if child.children and child.tag in _CHILDREN and child.tag not in ignored:
                    stack.append(child)
            elif child.namespace == model.namespace and child.tag not in _DOCUMENTATION:
                hint = "expected " + " or ".join(f"<{tag}>" for tag in allowed)
                yield Diagnostic(
                    "invalid-sbml", f"<{parent.tag}> cannot hold <{child.tag}>", child.span, hint
                )
                return


def _missing_dynamics(model: Element) -> Iterator[Diagnostic]:
    """A model with no states still has values to compute and convert, unless it is a flux balance model."""
    rules = [rule for rule in model.listed("listOfRules") if has_math(rule)]
    assigned = {rule.get("variable") for rule in rules}
    has_states = any(rule.tag == "rateRule" for rule in rules) or any(
        not (
            species.get("id") in assigned
            or species.is_true("boundaryCondition")
            or species.is_true("constant")
        )
        for species in model.listed("listOfSpecies")
    )
    no_states = "this model has no states: no rate rule, and no species that a reaction could change"
    if placeholders := list(filter(_holds_flux_bounds, model.listed("listOfReactions"))):
        message = (
            f"this is a flux balance model: the laws of {_listed(placeholders)} hold bounds, not kinetics"
        )
        if has_states:
            yield placeholders[0].warning("no-kinetic-law", message)
        else:
            yield Diagnostic("no-states", no_states, placeholders[0].span, message)
    elif not has_states:
        yield model.warning("no-states", no_states)
    elif not (
        model.listed("listOfReactions")
        or any(rule.tag == "rateRule" for rule in rules)
        or any(map(acts, model.listed("listOfEvents")))
    ):
        yield model.warning(
            "no-states", "this model has no reaction and no rate rule, so its species never change"
        )


def _holds_flux_bounds(reaction: Element) -> bool:
    """Before the fbc package, COBRA kept its bounds as local parameters of a dummy law."""
    law = reaction.child("kineticLaw") or reaction
    return {"LOWER_BOUND", "UPPER_BOUND"} <= {local.get("id") for local in law.listed("listOfParameters")}


def _refusal(construct: str, elements: list[Element], hint: str) -> Diagnostic:
    message = f"{construct} are not supported: {_listed(elements)}"
    return Diagnostic("unsupported-construct", message, elements[0].span, hint)


def _listed(elements: list[Element]) -> str:
    named = [f"`{element.get('id')}`" for element in elements if element.get("id")][:3]
    if not named:
        return f"{len(elements)} in this model"
    others = len(elements) - len(named)
    return ", ".join(named) + (f" and {others:,} more" if others else "")
