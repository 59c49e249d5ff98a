"""The kinds of step. Each module has `propose(draft, course)`, which yields a `Proposal` for each step that it sees."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from lumpwise.approximation.drafts import Draft
from lumpwise.approximation.estimates import Effect
from lumpwise.lumping.reduction import StepKind, linear_combination
from lumpwise_dsl.expr.printer import format_name


class Move(NamedTuple):
    """A draft after a step, and the step as a sentence. A `bold` one assumes more than was estimated."""

    draft: Draft
    sentence: str
    bold: bool = False


class Proposal(NamedTuple):
    """A step that may be worth measuring. `species` are states of the draft, of which the first is the one to go.

    `moves` gives the ways to write it, the simplest first. It may raise ZeroDivisionError. With
    `variant` it is told apart from other steps of its kind on these species. `oddity`, from 0 to 1, is how much less a
    modeller would like it than a plain one. With `cuts`, what only the first species depends on goes too.
    """

    kind: StepKind
    species: tuple[str, ...]
    effect: Effect
    moves: Callable[[Draft], Iterable[Move]]
    oddity: float = 0.0
    cuts: bool = False
    variant: str = ""


def called(draft: Draft, state: str) -> str:
    """A state in a sentence. A short sum is written out."""
    form = draft.forms[state]
    return format_name(state) if len(form) > 3 or list(form) == [state] else str(linear_combination(form))
