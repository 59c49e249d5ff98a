"""A reduction in words and as JSON, for the terminal, the editor and the headers of exports."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from lumpwise.lumping.reduction import Reduction, definition_lines, reduced_formulas
from lumpwise.output.display import names_to_show
from lumpwise.output.patterns import pattern_lines
from lumpwise.output.rescaling import NEW_PARAMETERS, parameter_lines, rescaling_as_json, rescaling_sentences
from lumpwise.output.steps import ASSUMPTIONS, approximation_as_json, approximation_sentences, step_line
from lumpwise.output.verdict import headline
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import Expr, written_size
from lumpwise_dsl.expr.printer import format_expression, format_expressions, format_name
from lumpwise_dsl.expr.walks import nodes_in
from lumpwise_dsl.memo import Memo
from lumpwise_dsl.model import Model
from lumpwise_dsl.model.aliases import with_names_shown
from lumpwise_dsl.model.dependencies import reachable_names
from lumpwise_dsl.model.dynamics import stoichiometries
from lumpwise_dsl.model.equations import derivative_texts
from lumpwise_dsl.model.inliner import Inliner, callable_functions, formulas
from lumpwise_dsl.model.table import rates_of
from lumpwise_dsl.model.usage import sized_compartments

_LISTED = 12
# Beyond this many operations in all, the JSON keeps the names of definitions instead of writing them out.
_WRITTEN_OUT = 2_000_000


def equation_lines(reduction: Reduction) -> list[str]:
    """`y2' = ...` for each macro-variable, then the definitions that those use."""
    model = reduction.model
    declared = model.declared_names()
    texts = derivative_texts(model, declared)
    lines = [f"{format_name(variable.name)}' = {texts[variable.name]}" for variable in reduction.variables]
    if not model.definitions or not _may_mention(model, formulas(model)):
        return lines
    used = reachable_names(model, [variable.derivative for variable in reduction.variables])
    return lines + [
        f"let {format_name(d.name)} = {format_expression(d.value, declared)}"
        for d in model.definitions
        if d.name in used
    ]


def kind_of(reduction: Reduction) -> str:
    """Those of `merged`, `dropped` and `eliminated` that apply, joined by `and`; `none`; or `approximated`."""
    return _kind(reduction, reduction.merged, reduction.dropped)


def _kind(reduction: Reduction, merged: Sequence[str], dropped: Sequence[str]) -> str:
    if reduction.is_approximate:
        return "approximated"
    kinds = {"merged": merged, "dropped": dropped, "eliminated": reduction.totals}
    return " and ".join(kind for kind, species in kinds.items() if species) or "none"


def full_report(reduction: Reduction) -> str:
    lines = [headline(reduction), *approximation_sentences(reduction)]
    lines += [f"Warning: {warning}" for warning in reduction.warnings]
    before, after = reduction.original, reduction.model
    facts = {
        "Observing": [
            f"{format_name(o.name)} = {o.value}" if o.name else str(o.value) for o in before.observables
        ],
        "Merged": list(map(format_name, reduction.merged)),
        "Dropped, as no observable depends on them": list(map(format_name, reduction.dropped)),
        "Eliminated by conservation laws": [format_name(total.eliminated.name) for total in reduction.totals],
        "Parameters no longer needed": list(map(format_name, reduction.dropped_parameters)),
    }
    if reduction.is_approximate:
        facts = {
            "Observing": facts["Observing"],
            "No longer needed": list(map(format_name, reduction.dropped)),
            "Parameters no longer needed": facts["Parameters no longer needed"],
        }
    names = names_to_show(reduction)
    lines += ["", *(f"{title}: {_listing(items, names)}" for title, items in facts.items() if items)]
    if kind_of(reduction) == "dropped":
        lines.append("No species merge: this reduction only drops species.")
    if reduction.parameter_mode != "symbolic":
        lines.append(f"Parameters are taken as {reduction.parameter_mode}.")
        valueless = [format_name(p.name) for p in before.parameters if p.value is None]
        if valueless and reduction.parameter_mode == "values":
            lines.append(f"With no value, these stay symbolic: {_listing(valueless, names)}")
    elif reduction.rescaling:
        lines.append(
            f"Parameters in the equations: {reduction.rescaling.before} → {reduction.rescaling.after}"
        )
    elif before.parameters:
        # An approximation eliminates totals unasked, and they would hide how many of the original's parameters went.
        totals = {total.name for total in reduction.totals if reduction.is_approximate}
        new = sum(parameter.name in totals for parameter in after.parameters)
        lines.append(
            f"Parameters: {len(before.parameters)} → {len(after.parameters) - new}"
            + f", and {new} conserved total{'s' * (new > 1)}" * bool(new)
        )
    if sized_compartments(before):
        lines.append("Compartments are taken at their declared sizes.")
    if before.reactions and (after.reactions or not after.odes):
        lines.append(f"Reactions: {len(before.reactions)} → {len(after.reactions)}")
    if names:
        lines.append("Display names stand for the ids that say nothing. The JSON and exports keep the ids.")
    steps = reduction.approximation.steps if reduction.approximation else ()
    sections = {
        ASSUMPTIONS: list(map(step_line, steps)),
        "Fewer parameters": rescaling_sentences(reduction),
        "Macro-variables": definition_lines(reduction),
        "Their members": pattern_lines(reduction),
        NEW_PARAMETERS: parameter_lines(reduction),
        "Equations": equation_lines(reduction),
    }
    for title, section in sections.items():
        if section:
            lines += ["", f"{title}:", *(f"  {line}" for line in section)]
    return "\n".join(with_names_shown(line, names) for line in lines)


def _listing(items: Sequence[str], names: Mapping[str, str]) -> str:
    more = f" and {len(items) - _LISTED} more" if len(items) > _LISTED else ""
    shown = (with_names_shown(item, names) for item in items[:_LISTED])
    return ", ".join(item if len(item) < 90 else item[:80] + " ..." for item in shown) + more


def as_json(reduction: Reduction) -> dict[str, Any]:
    """Expressions are in `.lump` syntax, with definitions, formulas and shorthands written out."""
    model, verification = reduction.model, reduction.verification
    declared = model.declared_names() | reduction.original.declared_names()
    derivatives = _written_out(reduction, declared)
    formatted, merged, dropped = _form_printer(declared), reduction.merged, reduction.dropped
    return {
        "species": len(reduction.species),
        "dimension": reduction.dimension,
        "method": reduction.method,
        "parameter_mode": reduction.parameter_mode,
        "kind": _kind(reduction, merged, dropped),
        "variables": [
            {
                "name": variable.name,
                "form": formatted(variable.form),
                "derivative": derivative,
            }
            for variable, derivative in zip(reduction.variables, derivatives, strict=True)
        ],
        "definitions": {d.name: format_expression(d.value, declared) for d in model.definitions},
        "parameters": [parameter.name for parameter in model.parameters],
        "merged": list(merged),
        "dropped": list(dropped),
        "totals": totals_as_json(reduction),
        "verification": {
            "status": verification.status,
            "minimal": verification.minimal,
            "lower_bound": verification.lower_bound,
            "opaque": list(verification.opaque),
            "error_bound": None if reduction.is_approximate else verification.error_bound,
        },
        "warnings": list(reduction.warnings),
        **rescaling_as_json(reduction),
        **(
            {"approximation": approximation_as_json(reduction.approximation)}
            if reduction.approximation
            else {}
        ),
    }


def totals_as_json(reduction: Reduction) -> list[dict[str, object]]:
    if not reduction.totals:
        return []
    formatted = _form_printer(reduction.model.declared_names() | reduction.original.declared_names())
    return [
        {
            "name": total.name,
            "form": formatted(total.form),
            "eliminates": total.eliminated.name,
            "eliminated_form": formatted(total.eliminated.form),
        }
        for total in reduction.totals
    ]


def _form_printer(declared: set[str]) -> Callable[[Mapping[str, Expr]], dict[str, str]]:
    """Forms repeat their coefficients, so each is printed once."""
    text = Memo[Expr, str](partial(format_expression, declared=declared))
    return lambda form: {species: text[coefficient] for species, coefficient in form.items()}


def _written_out(reduction: Reduction, declared: set[str]) -> list[str]:
    """The derivatives in macro-variables and free parameters alone, unless that would be enormous."""
    model, named = reduction.model, reduced_formulas(reduction)
    if _may_mention(model, named):
        derivatives = [variable.derivative for variable in reduction.variables]
        sizes: dict[Expr, int] = {}
        with suppress(ModelError):
            inlined = list(map(Inliner(named, callable_functions(model)), derivatives))
            if sum(written_size(expr, sizes) for expr in inlined) <= _WRITTEN_OUT:
                return format_expressions(inlined, declared)
    texts = derivative_texts(model, declared)
    return [texts[variable.name] for variable in reduction.variables]


def _may_mention(model: Model, names: Collection[str]) -> bool:
    """Whether the derivatives may hold one of the names, or a call. It does not make them."""
    roots = {*rates_of(model.reactions), *stoichiometries(model), *[ode.derivative for ode in model.odes]}
    return any(s.compartment in names for s in model.species) or any(
        node.kind == "call" or node.text in names for node in nodes_in(roots)
    )
