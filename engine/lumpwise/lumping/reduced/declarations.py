"""The reduced model's species, with their initial values, and all that its dynamics may mention."""

from collections.abc import Mapping
from dataclasses import replace

from lumpwise.lumping.reduced.basis import Basis
from lumpwise.lumping.reduced.section import Section
from lumpwise.lumping.reduced.tidy import tidy_combination, tidy_node
from lumpwise.proof.starts import starting_parameters
from lumpwise.proof.system import System
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, name
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.model import Compartment, Definition, Model, Parameter, Species
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.dynamics import compartments_of
from lumpwise_dsl.model.inliner import Inliner, callable_functions, held_species, initial_values


def declare(system: System, basis: Basis, section: Section, with_compartments: bool) -> Model:
    """A model with no dynamics yet, and with more declarations than they will need."""
    model, states = system.model, set(system.states)
    initial, starts = _initial_values(system, basis)
    originals = {species.name: species for species in model.species}
    notes = {parameter.name: parameter.note for parameter in model.parameters}
    held = held_species(model) if model.parameter_mode == "symbolic" else set()
    old_homes = compartments_of(model) if with_compartments else {}
    present = held.union([state for state, value in initial.items() if value is not ZERO])
    species = []
    for variable, form in basis.forms.items():
        homes = set(map(old_homes.get, form)) if old_homes else set()
        home = homes.pop() if len(homes) == 1 else None
        if variable in basis.untouched:
            old, start = originals.get(variable), initial[variable]
            if old is None:
                species.append(Species(variable, start, compartment=home, note=notes[variable]))
            else:
                is_same = old.initial is start and old.compartment == home
                species.append(old if is_same else old._replace(initial=start, compartment=home))
        else:
            parts = [
                (form[s], name(s) if s in held else initial[s]) for s in filter(present.__contains__, form)
            ]
            species.append(Species(variable, tidy_combination(parts), compartment=home))

    parameters = [*starts]
    in_coefficients, changing = constants_in_forms(system, basis), {*originals, *system.inputs}
    for old in model.species:
        if (old.name in states and old.name not in held) or old.name in basis.forms:
            continue
        # It may end up in a stoichiometry, where no species can stand. One that is merged only gives a start.
        is_number = old.name in in_coefficients or old.name in states
        if is_number and changing.isdisjoint(reachable_names(model, [initial[old.name]])):
            parameters.append(Parameter(old.name, initial[old.name], old.note))
        elif old.name not in system.normalize.expansions:
            home = old.compartment if with_compartments else None
            species.append(old._replace(initial=initial[old.name], compartment=home))

    kept = section.formulas
    # A formula of parameters that have become states is no longer constant.
    varying = {
        key
        for key, value in kept.items()
        if model.parameter_mode == "states" and not reachable_names(model, [value]).isdisjoint(basis.forms)
    }
    formulas: list[Parameter | Compartment] = [*model.parameters, *model.compartments]
    definitions = [
        Definition(item.name, kept[item.name], item.note) for item in formulas if item.name in varying
    ]
    definitions += [d._replace(value=kept[d.name]) for d in model.definitions if d.name in kept]
    gone = states | varying
    parameters += [
        p._replace(value=kept.get(p.name, p.value)) for p in model.parameters if p.name not in gone
    ]
    compartments = [
        c._replace(size=kept.get(c.name, c.size)) for c in model.compartments if c.name not in gone
    ]

    has_fixed_state = any(s.fixed and s.name in basis.forms for s in species)
    return replace(
        model,
        parameters=tuple(parameters),
        compartments=tuple(compartments),
        species=tuple(species),
        definitions=tuple(definitions),
        # Only as states do fixed species stay variables.
        parameter_mode="states" if model.parameter_mode == "states" and has_fixed_state else "symbolic",
        reactions=(),
        odes=(),
        observables=(),
        events=(),
        notes=(),
    )


def constants_in_forms(system: System, basis: Basis) -> set[str]:
    coefficients = set[Expr]().union(*[form.values() for form in basis.forms.values()]) - {ONE}
    return reachable_names(system.model, coefficients) if coefficients else set()


def _initial_values(system: System, basis: Basis) -> tuple[Mapping[str, Expr], list[Parameter]]:
    """Every state's and species' initial value, and new parameters for the states that have none."""
    model = system.model
    if model.parameter_mode == "symbolic":
        return initial_values(model, held_species(model)), []
    constants = held_species(model) | {parameter.name for parameter in model.parameters}
    kept = constants & basis.untouched if model.parameter_mode == "states" else set()
    initial = initial_values(model, kept)
    expansions = dict(system.normalize.expansions)
    fresh = starting_parameters(model)
    starts = [Parameter(start, note=f"the initial value of {key}") for key, start in fresh.items()]
    for key, value, _ in model.parameters:
        if model.parameter_mode == "states" and key in system.normalize.bound:
            initial[key] = value or name(fresh[key])
            if key not in kept:
                expansions[key] = initial[key]
    # Most are numbers, or names that stand for nothing else.
    pending = [
        key
        for key, value in initial.items()
        if value.kind not in ("number", "name") or value.text in expansions
    ]
    inline = Inliner(expansions if pending else {}, callable_functions(model))
    return initial | {key: _folded(inline(initial[key])) for key in pending}, starts


def _folded(expr: Expr) -> Expr:
    try:
        return fold(expr, lambda node, args: tidy_node(node, args) if args else node)
    except ZeroDivisionError:
        return expr
