"""A model as a numerical initial value problem, cut to what the wanted expressions depend on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from lumpwise.simulation.operations import Array
from lumpwise.simulation.program import Program
from lumpwise_dsl.diagnostics import model_error
from lumpwise_dsl.expr.graph import TIME, Expr, names_in
from lumpwise_dsl.expr.printer import format_name
from lumpwise_dsl.expr.switches import switching_times
from lumpwise_dsl.expr.walks import walk
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.coverage import ODE_PARTS, require_handled
from lumpwise_dsl.model.dependencies import Dependencies, named_values
from lumpwise_dsl.model.doubles import rounded_quotients, with_quotients_rounded
from lumpwise_dsl.model.dynamics import derivatives
from lumpwise_dsl.model.inliner import Inliner, full_inliner, initial_values

_NAMED_AT_MOST = 20


@dataclass(frozen=True)
class System:
    """`rates` computes the `derivatives` of the `species`, and `outputs` the wanted expressions.

    `switches` are the times at which a comparison that is linear in `time` changes its value.
    """

    species: tuple[str, ...]
    initial: Array
    derivatives: tuple[Expr, ...]
    rates: Program
    outputs: Program
    depends_on_time: bool
    switches: tuple[float, ...]


def build_system(model: Model, wanted: Iterable[Expr]) -> System:
    """Raises ModelError when a parameter that matters has no value."""
    require_handled(model, ODE_PARTS, "the simulator", "unsupported-construct")
    model = with_quotients_rounded(model)
    inline = full_inliner(model)
    outputs = [inline(rounded_quotients(expr)) for expr in wanted]
    written, initials = derivatives(model), initial_values(model)

    mentioned = _reached(written, Dependencies(named_values(model) | written, model.functions), outputs)
    inlined = {key: inline(derivative) for key, derivative in mentioned.items()}
    # Written out, a function may no longer hold all of its arguments.
    needed = _reached(inlined, Dependencies(inlined), outputs)
    seen = set(walk([*outputs, *needed.values()]))

    species = tuple(needed)
    rates = tuple(needed[each] for each in species)
    starts = [inline(initials[each]) for each in species]
    used = {node.text for node in seen if node.kind == "name"}.union(names_in(*starts))
    constants = _parameter_values(model, used, inline)
    switches = switching_times(needed, dict(zip(species, starts, strict=True))) if TIME in seen else []
    return System(
        species=species,
        initial=_constant_values(starts, constants),
        derivatives=rates,
        rates=Program(rates, species, constants),
        outputs=Program(outputs, species, constants),
        depends_on_time=TIME in seen,
        switches=tuple(sorted({float(time) for time in _constant_values(switches, constants) if time > 0})),
    )


def _reached(rates: dict[str, Expr], dependencies: Dependencies, outputs: list[Expr]) -> dict[str, Expr]:
    names = {each.text for each in dependencies.reached(outputs) if each.kind == "name"}
    return {species: rate for species, rate in rates.items() if species in names}


def _parameter_values(model: Model, used: set[str], inline: Inliner) -> dict[str, float]:
    declared = {p.name: p.value for p in model.parameters} | {c.name: c.size for c in model.compartments}
    missing = [key for key, value in declared.items() if key in used and value is None]
    if missing:
        listed = ", ".join(format_name(key) for key in missing[:_NAMED_AT_MOST])
        if len(missing) > _NAMED_AT_MOST:
            listed += f" and {len(missing) - _NAMED_AT_MOST:,} more"
        keyword = "compartment" if any(c.name == missing[0] for c in model.compartments) else "parameter"
        raise model_error(
            "missing-value",
            f"a simulation needs {'values' if len(missing) > 1 else 'a value'} for {listed}",
            f"declare it with a number, as in `{keyword} {format_name(missing[0])} = 1`",
            ("name", missing[0]),
        )
    known = {key: inline(value) for key, value in declared.items() if key in used and value is not None}
    return dict(zip(known, _constant_values(list(known.values()), {}).tolist(), strict=True))


def _constant_values(expressions: Sequence[Expr], constants: dict[str, float]) -> Array:
    with np.errstate(all="ignore"):
        return Program(expressions, (), constants)(0.0, np.empty(0))
