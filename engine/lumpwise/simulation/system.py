"""A model as a numerical initial value problem, cut to what the wanted expressions depend on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from lumpwise.simulation.operations import Array
from lumpwise.simulation.program import Program
from lumpwise_dsl.diagnostics import fault
from lumpwise_dsl.doubles import rounded_quotients, with_quotients_rounded
from lumpwise_dsl.dynamics import derivatives
from lumpwise_dsl.expressions import TIME, Expr, names_in, walk
from lumpwise_dsl.inlining import Inliner, full_inliner, initial_values
from lumpwise_dsl.model import Model
from lumpwise_dsl.printing import format_name
from lumpwise_dsl.switches import switching_times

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
    model = with_quotients_rounded(model)
    inline = full_inliner(model)
    outputs = [inline(rounded_quotients(expr)) for expr in wanted]
    written, initials = derivatives(model), initial_values(model)

    needed: dict[str, Expr] = {}
    seen: set[Expr] = set()
    pending = list(outputs)
    while pending:
        for node in list(walk([pending.pop()], seen)):
            seen.add(node)
            if node.kind == "name" and node.text in written:
                needed[node.text] = inline(written[node.text])
                pending.append(needed[node.text])

    species = tuple(candidate for candidate in written if candidate in needed)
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


def _parameter_values(model: Model, used: set[str], inline: Inliner) -> dict[str, float]:
    declared = {p.name: p.value for p in model.parameters} | {c.name: c.size for c in model.compartments}
    missing = [key for key, value in declared.items() if key in used and value is None]
    if missing:
        listed = ", ".join(format_name(key) for key in missing[:_NAMED_AT_MOST])
        if len(missing) > _NAMED_AT_MOST:
            listed += f" and {len(missing) - _NAMED_AT_MOST:,} more"
        keyword = "compartment" if any(c.name == missing[0] for c in model.compartments) else "parameter"
        raise fault(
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
