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

# A formula may be this much longer than twice the equation that it solves. Nobody would read a longer one.
_LONGER = 60


class Formulas(NamedTuple):
    """`estimated` are the names whose equation is solved only near a typical value. `length` is that of all solved."""

    values: dict[str, Expr]
    estimated: frozenset[str]
    length: int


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
    estimated, postponed, length = set(), set(), 0
    for key, balance in unknowns:
        mentioned = draft.memo.names(balance.net)
        dependents = _between(draft, key, mentioned, users, values)
        if key not in mentioned and not dependents and key not in postponed:
            postponed.add(key)
            unknowns.append((key, balance))
            continue
        if key in draft.pools and not dependents:
            values[key] = linear_combination(draft.pools[key])
        else:
            problem = (key, balance, rounded(draft.sizes[key].mean, 2), *dependents.items())
            if problem not in draft.memo.solutions:
                draft.memo.solutions[problem] = _solution(draft, key, balance, dependents)
            if draft.memo.solutions[problem] is None:
                raise UnsolvableError
            values[key], is_exact, size = draft.memo.solutions[problem]
            length += size
            if not is_exact:
                estimated.add(key)
        for used in draft.memo.names(values[key]):
            users.setdefault(used, []).append(key)
    return Formulas(values, frozenset(estimated), length)


def rounded(value: float, digits: int = 3) -> Expr:
    magnitude = literal(f"{float(f'{abs(value):.{digits}g}'):g}".replace("e+", "e")) if value else ZERO
    return negate(magnitude) if value < 0 else magnitude


def _between(
    draft: Draft, key: str, mentioned: list[str], users: Mapping[str, list[str]], values: Mapping[str, Expr]
) -> dict[str, Expr]:
    """The formulas through which the `mentioned` names depend on `key`."""
    dependents, queue = set(), [key]
    for each in queue:
        fresh = [user for user in users.get(each, ()) if user not in dependents]
        dependents.update(fresh)
        queue += fresh
    found: dict[str, Expr] = {}
    queue = list(mentioned)
    for each in queue:
        if each in dependents and each not in found:
            found[each] = values[each]
            queue += draft.memo.names(values[each])
    return found


def _solution(
    draft: Draft, key: str, balance: Balance, dependents: Mapping[str, Expr]
) -> tuple[Expr, bool, int] | None:
    """The formula, whether it solves the equation wherever its assumptions hold, and its length."""
    functions = callable_functions(draft.frame)
    net = opened(Inliner(dependents, {})(balance.net), key, functions)
    own = opened(
        Inliner({k: v for k, v in dependents.items() if k in draft.lets}, {})(balance.net), key, functions
    )
    longest = _LONGER + 2 * _length(own) + 5 * len(draft.pools.get(key, ()))
    guesses = [ZERO] if balance.first_order else [None, rounded(draft.sizes[key].mean, 2)]
    for guess in guesses:
        with suppress(UnsolvableError):
            root = exact_root(net, key) if guess is None else improved_root(net, key, guess)
            if (size := _length(root)) <= longest:
                return root, guess is guesses[0], size
    return None


def _length(formula: Expr) -> int:
    """As it is written once the parts that repeat have names."""
    return sum(len(node.args) for node in walk([formula]))
