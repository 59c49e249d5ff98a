"""Display names in what people read. Data for programs keeps the ids."""

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.model.aliases import shown_names


def names_to_show(reduction: Reduction) -> dict[str, str]:
    """`shown_names` of the original, and of the totals that are named after its species."""
    if not reduction.original.aliases:
        return {}
    declared = reduction.model.declared_names()
    names = shown_names(reduction.original, beside=declared)
    taken = {*declared, *reduction.original.declared_names(), *names.values()}
    for total in reduction.totals:
        member = names.get(total.eliminated.name)
        if member and total.name not in names and f"{member}_total" not in taken:
            names[total.name] = f"{member}_total"
    return names
