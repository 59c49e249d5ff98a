"""What names stand for at time 0, and at the declared values."""

from collections.abc import Iterable
from random import Random

from flint import arb, fmpq

from lumpwise.proof.algebra.balls import Ball, RealPoint
from lumpwise.proof.algebra.canonical import Canonical
from lumpwise.proof.algebra.normalizer import Normalizer
from lumpwise.proof.algebra.positive import ROOT
from lumpwise.proof.system import System
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.dependencies import start_values
from lumpwise_dsl.model.inliner import callable_functions, formula_test, held_species
from lumpwise_dsl.model.usage import fresh_name


def adjustable_names(model: Model) -> set[str]:
    """The parameters and fixed species whose value a user may change. Initial values must follow them."""
    if model.parameter_mode != "symbolic":
        return set()
    is_formula, held = formula_test(model), held_species(model)
    values = [(p.name, p.value) for p in model.parameters]
    values += [(s.name, s.initial) for s in model.species if s.name in held] if held else []
    return {key for key, value in values if value is None or not is_formula(value)}


def start_normalizer(model: Model, canonical: Canonical, symbols: Iterable[str]) -> Normalizer:
    """Each name stands for its value at time 0. The `symbols`, and the names with no value, stay."""
    values = start_values(model)
    for key in symbols:
        values.pop(key, None)
    values |= {key: name(start) for key, start in starting_parameters(model).items()}
    return Normalizer(canonical, {}, values, callable_functions(model), at_start=True)


def starting_parameters(model: Model) -> dict[str, str]:
    """With parameters as states, one that has no value starts at a new parameter."""
    if model.parameter_mode != "states" or all(parameter.value for parameter in model.parameters):
        return {}
    taken = model.declared_names()
    return {p.name: fresh_name(f"{p.name}_0", taken) for p in model.parameters if p.value is None}


def declared_point(system: System, seed: int | None) -> RealPoint:
    """The parameters have their declared values. With no `seed`, so have the states, and time is 0.

    Whatever is left is drawn, the same for the same seed.
    """
    algebra = system.algebra
    declared = start_normalizer(system.model, system.normalize.canonical, ())
    parameters = {parameter.name for parameter in system.model.parameters}

    def drawn(atom: int) -> Ball:
        random = Random(f"{seed} {algebra.atoms[atom].label}")
        return arb(fmpq(random.randint(10**8, 10**9), 3 * 10**8))

    free = RealPoint(algebra, drawn)

    def leaf(atom: int) -> Ball:
        kind, label, _, _ = algebra.atoms[atom]
        is_constant = kind == "parameter" or label in parameters
        if seed is not None and not is_constant:
            return drawn(atom)
        try:
            value = arb(0) if kind == "time" else free.value(declared(name(label)))
        except ZeroDivisionError:
            return arb("nan")
        return value.root(ROOT) if label in algebra.positive and kind == "parameter" else value

    return RealPoint(algebra, leaf)
