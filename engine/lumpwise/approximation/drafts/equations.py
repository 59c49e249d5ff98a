"""A draft's pools and balances as formulas with no circle in them."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from lumpwise.approximation.drafts import Balance, Draft
from lumpwise.approximation.drafts.roots import UnsolvableError, exact_root, improved_root, opened
from lumpwise.lumping.reduction import linear_combination
from lumpwise_dsl.expr.graph import ZERO, Expr, literal, name, negate
from lumpwise_dsl.expr.walks import walk
from lumpwise_dsl.model.inliner import Inliner, callable_functions

# Nobody would read a formula with more operations than this.
_LARGEST = 250


class Formulas(NamedTuple):
    """`estimated` are the names whose equation is solved only near a typical value."""

    values: dict[str, Expr]
    estimated: frozenset[str]


def formulas_of(draft: Draft) -> Formulas:
    """Each unknown is solved for in turn, in terms of the later ones. Raises UnsolvableError.

    A pool that several balances draw on, as complexes do on an enzyme, comes last. So each complex is written in terms
    of the free enzyme, and the enzyme as its total over a sum, as one would by hand.
    """
    values = {**draft.lets, **{key: linear_combination(pool) for key, pool in draft.pools.items()}}
    shared = [key for key, pool in draft.pools.items() if len(pool.keys() & draft.balances.keys()) > 1]
    shared.sort(key=lambda key: -draft.sizes[key].mean)
    unknowns = [*draft.balances.items(), *((key, Balance(values.pop(key) - name(key))) for key in shared)]
    users: dict[str, list[str]] = {}
    for key, value in values.items():
        for used in draft.memo.names(value):
            users.setdefault(used, []).append(key)
    estimated, postponed = set(), set()
    for key, balance in unknowns:
        dependents = _dependents(key, users, values)
        mentioned = draft.memo.names(balance.net)
        if key not in mentioned and dependents.keys().isdisjoint(mentioned) and key not in postponed:
            postponed.add(key)
            unknowns.append((key, balance))
            continue
        if key in draft.pools and dependents.keys().isdisjoint(mentioned):
            values[key] = linear_combination(draft.pools[key])
        else:
            values[key], is_exact = _solution(
                draft, key, balance._replace(net=Inliner(dependents, {})(balance.net))
            )
            if not is_exact:
                estimated.add(key)
        for used in draft.memo.names(values[key]):
            users.setdefault(used, []).append(key)
    return Formulas(values, frozenset(estimated))


def rounded(value: float, digits: int = 3) -> Expr:
    magnitude = literal(f"{float(f'{abs(value):.{digits}g}'):g}".replace("e+", "e")) if value else ZERO
    return negate(magnitude) if value < 0 else magnitude


def _dependents(key: str, users: Mapping[str, list[str]], values: Mapping[str, Expr]) -> dict[str, Expr]:
    found: dict[str, Expr] = {}
    queue = [key]
    for each in queue:
        for user in users.get(each, ()):
            if user not in found:
                found[user] = values[user]
                queue.append(user)
    return found


def _solution(draft: Draft, key: str, balance: Balance) -> tuple[Expr, bool]:
    typical = rounded(draft.sizes[key].mean, 2)
    problem, known = (key, balance, typical, draft.sweeps), draft.memo.solutions
    if problem not in known:
        known[problem] = None
        net = opened(balance.net, key, callable_functions(draft.frame))
        with suppress(UnsolvableError):
            known[problem] = (
                _readable(improved_root(net, key, ZERO) if balance.first_order else exact_root(net, key)),
                True,
            )
        if known[problem] is None:
            for _ in range(draft.sweeps):
                typical = improved_root(net, key, typical)
            known[problem] = _readable(typical), False
    solution: tuple[Expr, bool] | None = known[problem]
    if solution is None:
        raise UnsolvableError
    return solution


def _readable(formula: Expr) -> Expr:
    if sum(bool(node.args) for node in walk([formula])) > _LARGEST:
        raise UnsolvableError
    return formula
