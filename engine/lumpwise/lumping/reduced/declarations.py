"""The reduced model's species, with their initial values, and all that its dynamics may mention."""

from collections.abc import Mapping
from dataclasses import replace

from lumpwise.lumping.reduced.basis import Basis
from lumpwise.lumping.reduced.section import Section
from lumpwise.lumping.reduced.tidy import tidy_combination, tidy_node
from lumpwise.proof.system import System
from lumpwise_dsl.expr.graph import ONE, ZERO, Expr, name
from lumpwise_dsl.expr.walks import fold
from lumpwise_dsl.model import Compartment, Definition, Model, Parameter, Species
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.inliner import Inliner, callable_functions, initial_values
from lumpwise_dsl.model.usage import fresh_name


def declare(system: System, basis: Basis, section: Section, with_compartments: bool) -> Model:
    """A model with no dynamics yet, and with more declarations than they will need."""
    model, states = system.model, set(system.states)
    initial, starts = _initial_values(system)
    originals = {species.name: species for species in model.species}
    notes = {parameter.name: parameter.note for parameter in model.parameters}
    species = []
    for variable, form in basis.forms.items():
        homes = {originals[state].compartment if state in originals else None for state in form}
        home = homes.pop() if len(homes) == 1 and with_compartments else None
        if variable in basis.untouched:
            old = originals.get(variable) or Species(variable, note=notes[variable])
            species.append(old._replace(initial=initial[variable], compartment=home))
        else:
            parts = ((c, initial[state]) for state, c in form.items() if initial[state] is not ZERO)
            species.append(Species(variable, tidy_combination(parts), compartment=home))

    parameters = [*starts]
    in_coefficients = reachable_names(
        model, {c for form in basis.forms.values() for c in form.values()} - {ONE}
    )
    for old in model.species:
        if old.name in in_coefficients:
            # It may end up in a stoichiometry or in an observable, where no species can stand.
            parameters.append(Parameter(old.name, initial[old.name], old.note))
        elif old.name not in states and model.parameter_mode != "values":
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
        notes=(),
    )


def _initial_values(system: System) -> tuple[Mapping[str, Expr], list[Parameter]]:
    """Every state's and species' initial value, and new parameters for the states that have none."""
    model = system.model
    initial = initial_values(model)
    if model.parameter_mode == "symbolic":
        return initial, []
    expansions = dict(system.normalize.expansions)
    taken = model.declared_names()
    starts = []
    for parameter in model.parameters:
        if parameter.name in system.normalize.bound:
            value = parameter.value
            if value is None:
                fresh = fresh_name(f"{parameter.name}_0", taken)
                starts.append(Parameter(fresh, note=f"the initial value of {parameter.name}"))
                value = name(fresh)
            initial[parameter.name] = expansions[parameter.name] = value
    inline = Inliner(expansions, callable_functions(model))
    return {
        key: _folded(inline(value)) if value.kind != "number" else value for key, value in initial.items()
    }, starts


def _folded(expr: Expr) -> Expr:
    try:
        return fold(expr, lambda node, args: tidy_node(node, args) if args else node)
    except ZeroDivisionError:
        return expr
