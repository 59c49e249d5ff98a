"""What a rescaling means to a modeller, in words and as JSON."""

from collections.abc import Iterable, Sequence
from typing import Any

from lumpwise.lumping.reduction import Reduction, Rescaling
from lumpwise.rescaling.groups import Group, groups_of
from lumpwise_dsl.expr.graph import Expr, name, names_in
from lumpwise_dsl.expr.printer import format_expression, format_name
from lumpwise_dsl.model.dependencies import Dependencies, reachable_names, start_values

NEW_PARAMETERS = "New parameters"
CONDITION = "That is so given that the unobserved initial values are unknown or zero."
_LISTED, _LONGEST = 8, 70


def rescaling_sentences(reduction: Reduction) -> list[str]:
    """Each group of parameters that the data cannot tell apart, then what that rests on."""
    rescaling = reduction.rescaling
    if rescaling is None:
        return []
    if not rescaling.replaced:
        if reduction.parameter_mode != "symbolic" and not reduction.is_approximate:
            return [
                f"Only symbolic parameters can be removed, and here they are taken as {reduction.parameter_mode}."
            ]
        return ["No scaling or fixed combination was found that removes a parameter."]
    lines = [sentence for _, sentence in group_sentences(reduction)]
    return [*lines, *condition_sentences(reduction)]


def group_sentences(reduction: Reduction) -> list[tuple[Group, str]]:
    starts = _starts_by_parameter(reduction)
    observed = reachable_names(reduction.model, [each.value for each in reduction.model.observables])
    measured = _listing([label or value for value, label in reduction.original.observables])
    sentences = []
    for group in groups_of(reduction):
        seen = dict.fromkeys(v for key in group.members for v in starts.get(key, ()) if v in observed)
        exception = f", except through the initial value of {_listing(list(seen))}" if seen else ""
        sentences.append((group, f"{_group_words(group, reduction, measured)}{exception}."))
    return sentences


def condition_sentences(reduction: Reduction) -> list[str]:
    rescaling = reduction.rescaling
    assert rescaling is not None
    lines = [CONDITION]
    places: dict[tuple[str, ...], list[str]] = {}
    for key, variables in _starts_by_parameter(reduction).items():
        places.setdefault(variables, []).append(key)
    for variables, keys in places.items():
        values = f"value{'s' * (len(variables) > 1)} of {_listing(variables)}"
        lines.append(f"{_listing(keys)} live{'s' * (len(keys) == 1)} on only in the initial {values}.")
    if rescaling.positive:
        lines.append(positive_sentence(rescaling.positive))
    if rescaling.after:
        lines.append("Whether data can fix the parameters that are left has not been tested.")
    return lines


def count_words(rescaling: Rescaling) -> str:
    return f"{rescaling.before} → {rescaling.after} parameter{'s' * (rescaling.after != 1)}"


def positive_sentence(keys: Sequence[str]) -> str:
    return f"Positive values are assumed for {_listing(keys, len(keys))}."


def parameter_lines(reduction: Reduction) -> list[str]:
    """`s_k = s*k`, for each new parameter."""
    return [f"{format_name(key)} = {formula}" for key, formula in _formulas(reduction).items()]


def rescaling_as_json(reduction: Reduction) -> dict[str, Any]:
    """The field `rescaling`, if that was asked for. It has `positive` only where something is assumed to be."""
    if (rescaling := reduction.rescaling) is None:
        return {}
    fields = {"before": rescaling.before, "after": rescaling.after, "parameters": _formulas(reduction)}
    return {"rescaling": fields | ({"positive": list(rescaling.positive)} if rescaling.positive else {})}


def _formulas(reduction: Reduction) -> dict[str, str]:
    if reduction.rescaling is None:
        return {}
    declared = reduction.original.declared_names()
    return {key: format_expression(value, declared) for key, value in reduction.rescaling.parameters.items()}


def _group_words(group: Group, reduction: Reduction, measured: str) -> str:
    members, is_one = _listing(group.members), len(group.members) == 1
    if group.formulas:
        assert reduction.rescaling is not None
        labels = {formula: key for key, formula in reduction.rescaling.parameters.items()}
        formulas = _listing(
            [each if len(str(each)) <= _LONGEST else labels.get(each, each) for each in group.formulas]
        )
        ending = "fix it by itself" if is_one else "tell them apart"
        return f"{members} matter{'s' * is_one} only as {formulas}: measuring {measured} cannot {ending}"
    if scaled := _scaled_by(reduction, group.members[0]):
        return f"{members} only sets the scale of {_listing(scaled)}: measuring {measured} cannot fix it"
    return f"{members} cancels out: measuring {measured} cannot fix it"


def _scaled_by(reduction: Reduction, key: str) -> list[str]:
    """The original's species."""
    scales = reduction.rescaling.scaled if reduction.rescaling else {}
    variables = (v for v in reduction.all_variables if v.name in scales and key in names_in(scales[v.name]))
    return list(dict.fromkeys(species for variable in variables for species in variable.form))


def _starts_by_parameter(reduction: Reduction) -> dict[str, tuple[str, ...]]:
    """For each replaced parameter that the reduced model still declares, the variables whose start it is in."""
    model, replaced = reduction.model, reduction.rescaling.replaced if reduction.rescaling else ()
    dependencies = Dependencies(start_values(model), model.functions)
    found: dict[str, list[str]] = {key: [] for key in replaced}
    for variable in (*reduction.variables, *reduction.totals):
        for each in dependencies.reached([name(variable.name)]):
            if each.kind == "name" and each.text in found:
                found[each.text].append(variable.name)
    return {key: tuple(variables) for key, variables in found.items() if variables}


def _listing(items: Iterable[str | Expr], most: int = _LISTED) -> str:
    words = [f"`{each}`" for each in items]
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
