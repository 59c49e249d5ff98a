"""A reduction in words and as JSON, for the terminal, the editor and the headers of exports."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any

from lumpwise.reduction import MacroVariable, Reduction, Total
from lumpwise.usage import reachable_names, reduced_formulas, sized_compartments
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expressions import Expr, walk, written_size
from lumpwise_dsl.inlining import Inliner, callable_functions
from lumpwise_dsl.printing import format_expression, format_expressions, format_name

_LISTED = 12
# Beyond this many operations in all, the JSON keeps the names of definitions instead of writing them out.
_WRITTEN_OUT = 2_000_000


def headline(reduction: Reduction) -> str:
    before, after, verification = len(reduction.species), reduction.dimension, reduction.verification
    unit = "variables" if reduction.parameter_mode == "states" else "species"
    if after < before:
        return f"Reduces {before} → {after} {unit}, {status_words(reduction)}"
    if verification.lower_bound < after:
        return f"No reduction of the {before} {unit}: {_too_large(reduction)}"
    size = "1 species" if before == 1 else f"{before} {unit}"
    return f"Already minimal: {size}, {verification.status}{_reservation(reduction)}"


def status_words(reduction: Reduction) -> str:
    verification = reduction.verification
    if verification.status == "probable":
        return f"probable (not proved; wrong with probability below {verification.error_bound:.1g})"
    if reduction.totals:
        count = len(reduction.totals)
        return f"proved exact, with {count} conserved total{'s' * (count > 1)} eliminated"
    if verification.lower_bound < reduction.dimension:
        return f"proved exact, but not minimal: {_too_large(reduction)}"
    return (
        "proved exact and minimal"
        if verification.minimal
        else f"proved exact; minimal{_reservation(reduction)}"
    )


def _too_large(reduction: Reduction) -> str:
    return f"a lumping to {reduction.verification.lower_bound} would have coefficients too large to write"


def _reservation(reduction: Reduction) -> str:
    opaque = ["non-integer powers" if label == "^" else label for label in reduction.verification.opaque]
    return f" among reductions that hold for any function in place of {', '.join(opaque)}" if opaque else ""


def new_names(reduction: Reduction) -> list[MacroVariable | Total]:
    """What a reader must have defined: the macro-variables, eliminated ones too, then the conserved totals."""
    variables = [variable for variable in reduction.all_variables if not variable.is_species]
    return [*variables, *(total for total in reduction.totals if total.name not in total.form)]


def definition_lines(reduction: Reduction) -> list[str]:
    """`y2 = x2/K2 + x3/K3`, for each of `new_names`."""
    declared = reduction.original.declared_names()
    return [
        f"{format_name(new.name)} = {format_expression(new.definition, declared)}"
        + " (conserved)" * isinstance(new, Total)
        for new in new_names(reduction)
    ]


def equation_lines(reduction: Reduction) -> list[str]:
    """`y2' = ...` for each macro-variable, then the definitions that those use."""
    model = reduction.model
    declared = model.declared_names()
    derivatives = [variable.derivative for variable in reduction.variables]
    texts = zip(reduction.variables, format_expressions(derivatives, declared), strict=True)
    lines = [f"{format_name(variable.name)}' = {text}" for variable, text in texts]
    used = reachable_names(model, derivatives) if model.definitions else set()
    return lines + [
        f"let {format_name(d.name)} = {format_expression(d.value, declared)}"
        for d in model.definitions
        if d.name in used
    ]


def kind_of(reduction: Reduction) -> str:
    """Those of `merged`, `dropped` and `eliminated` that apply, joined by `and`; or `none`."""
    kinds = {"merged": reduction.merged, "dropped": reduction.dropped, "eliminated": reduction.totals}
    return " and ".join(kind for kind, species in kinds.items() if species) or "none"


def full_report(reduction: Reduction) -> str:
    lines = [headline(reduction), *(f"Warning: {warning}" for warning in reduction.warnings)]
    before, after = reduction.original, reduction.model
    facts = {
        "Observing": [
            f"{format_name(o.name)} = {o.value}" if o.name else str(o.value) for o in before.observables
        ],
        "Merged": list(map(format_name, reduction.merged)),
        "Dropped, as the observables never feel them": list(map(format_name, reduction.dropped)),
        "Eliminated by conservation laws": [format_name(total.eliminated.name) for total in reduction.totals],
        "Parameters no longer needed": list(map(format_name, reduction.dropped_parameters)),
    }
    lines += ["", *(f"{title}: {_listing(items)}" for title, items in facts.items() if items)]
    if kind_of(reduction) == "dropped":
        lines.append("No species merge: this reduction only drops species.")
    if reduction.parameter_mode != "symbolic":
        lines.append(f"Parameters are taken as {reduction.parameter_mode}.")
        valueless = [format_name(p.name) for p in before.parameters if p.value is None]
        if valueless and reduction.parameter_mode == "values":
            lines.append(f"With no value, these stay symbolic: {_listing(valueless)}")
    elif before.parameters:
        lines.append(f"Parameters: {len(before.parameters)} → {len(after.parameters)}")
    if sized_compartments(before):
        lines.append("Compartments are taken at their declared sizes.")
    if before.reactions and (after.reactions or not after.odes):
        lines.append(f"Reactions: {len(before.reactions)} → {len(after.reactions)}")
    sections = {"Macro-variables": definition_lines(reduction), "Equations": equation_lines(reduction)}
    for title, section in sections.items():
        if section:
            lines += ["", f"{title}:", *(f"  {line}" for line in section)]
    return "\n".join(lines)


def _listing(items: Sequence[str]) -> str:
    more = f" and {len(items) - _LISTED} more" if len(items) > _LISTED else ""
    return ", ".join(item if len(item) < 90 else item[:80] + " ..." for item in items[:_LISTED]) + more


def as_json(reduction: Reduction) -> dict[str, Any]:
    """Expressions are in `.lump` syntax, with definitions, formulas and shorthands written out."""
    model, verification = reduction.model, reduction.verification
    declared = model.declared_names() | reduction.original.declared_names()
    derivatives = format_expressions(written_out(reduction), declared)
    formatted = _form_printer(declared)
    return {
        "species": len(reduction.species),
        "dimension": reduction.dimension,
        "method": reduction.method,
        "parameter_mode": reduction.parameter_mode,
        "kind": kind_of(reduction),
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
        "merged": list(reduction.merged),
        "dropped": list(reduction.dropped),
        "totals": totals_as_json(reduction),
        "verification": {
            "status": verification.status,
            "minimal": verification.minimal,
            "lower_bound": verification.lower_bound,
            "opaque": list(verification.opaque),
            "error_bound": verification.error_bound,
        },
        "warnings": list(reduction.warnings),
    }


def totals_as_json(reduction: Reduction) -> list[dict[str, object]]:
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
    text = cache(partial(format_expression, declared=declared))
    return lambda form: {species: text(coefficient) for species, coefficient in form.items()}


def written_out(reduction: Reduction) -> list[Expr]:
    """The derivatives in macro-variables and free parameters alone, unless that would be enormous."""
    derivatives = [variable.derivative for variable in reduction.variables]
    named = reduced_formulas(reduction)
    if not any(node.kind == "call" or node.text in named for node in walk(derivatives)):
        return derivatives
    try:
        inlined = list(map(Inliner(named, callable_functions(reduction.model)), derivatives))
    except ModelError:
        return derivatives
    sizes: dict[Expr, int] = {}
    return inlined if sum(written_size(expr, sizes) for expr in inlined) <= _WRITTEN_OUT else derivatives
