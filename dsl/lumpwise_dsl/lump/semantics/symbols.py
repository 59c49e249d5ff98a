"""The names that a text declares."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from lumpwise_dsl.expr.builtins import CONSTANTS
from lumpwise_dsl.lump.semantics.contribution import Contribution, Scope
from lumpwise_dsl.lump.syntax.expression import SHORTHAND_SIGNATURES
from lumpwise_dsl.lump.syntax.keywords import StatementKind


class Symbols(NamedTuple):
    """`kinds` has every name, with the kind of statement that declares it; one that a reaction or an ODE
    brings in is a species. `declared_in` has the index of the first declaration, where there is one.
    """

    kinds: dict[str, StatementKind]
    declared_in: dict[str, int]
    repeated: list[str]
    introduced: dict[str, None]
    scope: Scope


def collect_symbols(contributions: Sequence[Contribution]) -> Symbols:
    kinds: dict[str, StatementKind] = {}
    declared_in: dict[str, int] = {}
    repeated = []
    signatures = dict(SHORTHAND_SIGNATURES)
    for index, contribution in enumerate(contributions):
        for name in contribution.declared:
            if name in kinds:
                repeated.append(name)
                continue
            kinds[name], declared_in[name] = contribution.kind, index
            if contribution.arguments is not None:
                signatures[name] = contribution.arguments
            elif contribution.kind == "function":
                signatures.pop(name, None)
    introduced = dict.fromkeys(
        chain.from_iterable([contribution.introduced for contribution in contributions])
    )
    for name in introduced:
        kinds.setdefault(name, "species")
    constants = frozenset(constant for constant in CONSTANTS if constant not in kinds)
    return Symbols(kinds, declared_in, repeated, introduced, Scope(signatures, constants))


def describe_kind(kind: StatementKind) -> str:
    return "a named formula" if kind == "let" else f"a {kind}"
