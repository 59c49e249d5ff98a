"""Eliminating the conservation laws, alone and after the model's own lumping."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from lumpwise.conservation.elimination import Totals, elimination_of
from lumpwise.lumping.reduced.tidy import tidy_combination
from lumpwise.lumping.reduction import linear_combination
from lumpwise.proof.events import evaluating_at_effect
from lumpwise.suggestions import Suggestion
from lumpwise.suggestions.explorer import Explorer, described
from lumpwise_dsl.expr.graph import ZERO, Expr
from lumpwise_dsl.model import Model


def conservation_laws(explorer: Explorer) -> Iterator[Suggestion]:
    explorer.reserve()
    smaller, totals = _eliminated(explorer, evaluating_at_effect(explorer.model))
    if not totals:
        return
    laws = explorer.texts(linear_combination(form) for _, form in totals.values())
    alone = explorer.size - len(totals)
    yield Suggestion("conserved", alone, smaller, forms=laws)

    base = explorer.base
    if base is None or base.dimension == explorer.size or base.verification.status != "proved":
        return
    smaller, totals = _eliminated(explorer, base.model)
    if totals and base.dimension - len(totals) < alone:
        rows = {variable.name: variable.form for variable in base.variables}
        laws = explorer.texts(_in_species(form, rows) for _, form in totals.values())
        yield Suggestion(
            "conserved",
            base.dimension - len(totals),
            described(smaller, base),
            explorer.observed,
            forms=laws,
        )


def _eliminated(explorer: Explorer, model: Model) -> tuple[Model, Totals]:
    smaller, totals, warnings = elimination_of(model, explorer.budget, explorer.random, explorer.model)
    return replace(smaller, notes=(*smaller.notes, *(f"Warning: {warning}" for warning in warnings))), totals


def _in_species(law: Mapping[str, Expr], rows: Mapping[str, Mapping[str, Expr]]) -> Expr:
    parts: dict[str, list[tuple[Expr, Expr]]] = {}
    for variable, weight in law.items():
        for species, coefficient in rows[variable].items():
            parts.setdefault(species, []).append((weight, coefficient))
    form = {species: tidy_combination(pairs) for species, pairs in parts.items()}
    return linear_combination({species: weight for species, weight in form.items() if weight is not ZERO})
