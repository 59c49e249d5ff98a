"""Display names in what people read. Data for programs keeps the ids."""

import re

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.model.aliases import shown_names

# What an approximation names after a species.
_MADE = re.compile(r"(.+?)((?:_pool|_total|_term\d+)+)")


def names_to_show(reduction: Reduction) -> dict[str, str]:
    """`shown_names` of the original, and of the totals and pools that are named after its species."""
    if not reduction.original.aliases:
        return {}
    declared = reduction.model.declared_names()
    names = shown_names(reduction.original, beside=declared)
    taken = {*declared, *reduction.original.declared_names(), *names.values()}
    for total in reduction.totals:
        member = names.get(total.eliminated.name)
        if member and total.name not in names and f"{member}_total" not in taken:
            names[total.name] = f"{member}_total"
    for key in sorted(declared - reduction.original.declared_names() - names.keys()):
        made = _MADE.fullmatch(key) if reduction.is_approximate else None
        if made and made[1] in names and (shown := names[made[1]] + made[2]) not in taken:
            names[key] = shown
    return names
