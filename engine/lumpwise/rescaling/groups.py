"""The parameters that a rescaling has tied together."""

from typing import NamedTuple

from lumpwise.lumping.reduction import Reduction
from lumpwise_dsl.expr.graph import Expr, names_in


class Group(NamedTuple):
    """The `members` matter only through the `formulas`. With none, the one member sets a scale, or has no effect."""

    members: tuple[str, ...]
    formulas: tuple[Expr, ...]


def groups_of(reduction: Reduction) -> list[Group]:
    """Two replaced parameters are in one group when a new parameter has both. A scaled total is one too."""
    if (rescaling := reduction.rescaling) is None:
        return []
    totals = [rescaling.scaled[total.name] for total in reduction.totals if total.name in rescaling.scaled]
    rank = {key: place for place, key in enumerate(rescaling.replaced)}
    groups = {key: Group((key,), ()) for key in rank}
    for formula in (*rescaling.parameters.values(), *totals):
        joined = dict.fromkeys(groups[key] for key in names_in(formula) if key in rank)
        members = sorted((key for group in joined for key in group.members), key=rank.__getitem__)
        formulas = (*(each for group in joined for each in group.formulas), formula)
        groups |= dict.fromkeys(members, Group(tuple(members), formulas))
    return list(dict.fromkeys(groups.values()))
