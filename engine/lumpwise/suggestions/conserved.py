"""Eliminating the conservation laws, alone and after the model's own lumping."""

from collections.abc import Iterator

from lumpwise.conservation.elimination import without_conserved
from lumpwise.lumping.reduction import linear_combination
from lumpwise.suggestions import Suggestion
from lumpwise.suggestions.explorer import Explorer, described
from lumpwise_dsl.expr.graph import substitute


def conservation_laws(explorer: Explorer) -> Iterator[Suggestion]:
    explorer.reserve()
    smaller, totals = without_conserved(explorer.model, explorer.budget, explorer.random)
    if not totals:
        return
    laws = explorer.texts(linear_combination(form) for _, form in totals.values())
    alone = explorer.size - len(totals)
    yield Suggestion("conserved", alone, smaller, forms=laws)

    base = explorer.base
    if base is None or base.dimension == explorer.size or base.verification.status != "proved":
        return
    smaller, totals = without_conserved(
        base.model, explorer.budget, explorer.random, explorer.model.declared_names()
    )
    if totals and base.dimension - len(totals) < alone:
        definitions = {variable.name: variable.definition for variable in base.variables}
        laws = explorer.texts(
            substitute(linear_combination(form), definitions) for _, form in totals.values()
        )
        yield Suggestion(
            "conserved",
            base.dimension - len(totals),
            described(smaller, base),
            explorer.observed,
            forms=laws,
        )
