"""One greedy descent: estimate every step, measure the most promising, and take the best."""

import heapq
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lumpwise.approximation.drafts import Draft
from lumpwise.approximation.drafts.consequences import needed, settled, uses
from lumpwise.approximation.drafts.equations import formulas_of
from lumpwise.approximation.drafts.roots import UnsolvableError
from lumpwise.approximation.estimates import Course
from lumpwise.approximation.scenarios import Original, Scenario
from lumpwise.approximation.steps import Move, Proposal, constant, drop_reaction, merge, quasi_steady, zero
from lumpwise.approximation.trials import Trial
from lumpwise.lumping.reduction import Step, StepKind
from lumpwise.proof.algebra.budget import Budget
from lumpwise_dsl.diagnostics import ModelError

PROPOSERS: Mapping[StepKind, Callable[[Draft, Course], Iterator[Proposal]]] = {
    "zero": zero.propose,
    "constant": constant.propose,
    "quasi-steady": quasi_steady.propose,
    "merge": merge.propose,
    "drop-reaction": drop_reaction.propose,
}

# A step is measured only if its estimate is below this multiple of the limit.
_HOPELESS = 4.0
# A descent ends when this many steps in a row are measured and fail.
_PATIENCE = 8

Key = tuple[StepKind, tuple[str, ...], str]


class Stage(NamedTuple):
    """A draft with the steps that led to it. `key` tells the last of them."""

    trial: Trial
    steps: tuple[Step, ...] = ()
    key: Key | None = None

    @property
    def dimension(self) -> int:
        return len(self.trial.draft.states)


@dataclass
class Descent:
    """Steps must keep the error within `limit` in the `scenarios`, which the caller may add to.

    `taste` weighs a step's oddity against its error.
    """

    original: Original
    scenarios: list[Scenario]
    limit: float
    kinds: Sequence[StepKind]
    budget: Budget
    taste: float = 1.0

    def __post_init__(self) -> None:
        # By how much a step did worse than its estimate, when it was last measured.
        self.surprises: dict[Key, float] = {}
        self.measured = 0

    def step_from(self, stage: Stage) -> Stage | None:
        """Raises OutOfBudgetError."""
        self.budget.check()
        if stage.dimension <= 1:
            return None
        course, error = stage.trial.course(), stage.trial.error
        draft = replace(stage.trial.draft, sizes={**stage.trial.draft.sizes, **course.sizes()})
        proposals = [
            each for kind in self.kinds if kind in PROPOSERS for each in PROPOSERS[kind](draft, course)
        ]
        if not proposals:
            return None
        # What a step may cost, if all that are left cost the same.
        allowance = max(self.limit - error, 0.0) / (stage.dimension - 1)

        def score(proposal: Proposal, own: float, total: float, gain: int) -> float:
            return ((own + total - error) / 2 + (0.02 + self.taste * proposal.oddity) * allowance) / gain

        owns, totals = course.estimates([proposal.effect for proposal in proposals])
        graph, queue = uses(draft), []
        for index, (proposal, own, total) in enumerate(zip(proposals, owns, totals, strict=True)):
            surprise = self.surprises.get(_key(proposal), 0.0)
            if total + surprise < _HOPELESS * self.limit:
                gain = (
                    1 + len(draft.states.keys() - needed(draft, graph, proposal.species[0])) * proposal.cuts
                )
                late = self.limit * (total + surprise > self.limit)
                queue.append((late + score(proposal, own + surprise, total + surprise, gain), index))
        heapq.heapify(queue)

        best: tuple[float, Stage] | None = None
        failures = 0
        while queue and failures < _PATIENCE and not (best and best[0] <= queue[0][0] + allowance / 4):
            index = heapq.heappop(queue)[1]
            proposal, before = proposals[index], self.measured
            found = self._best_move(proposal, draft, error + allowance / 2)
            self.surprises[_key(proposal)] = max(
                min(found[0].error if found else np.inf, 1.0) - totals[index], 0.0
            )
            if found and found[0].error <= self.limit:
                trial, move = found
                gain = stage.dimension - len(trial.draft.states)
                value = score(proposal, trial.distance(stage.trial), trial.error, gain)
                if best is None or value < best[0]:
                    best = value, _after(stage, proposal, move, trial)
            failures += self.measured > before
        return best[1] if best else None

    def _best_move(self, proposal: Proposal, draft: Draft, cheap: float) -> tuple[Trial, Move] | None:
        """The simplest way to take the step if its error is `cheap`, and otherwise the most accurate."""
        best: tuple[Trial, Move] | None = None
        seen = []
        try:
            moves = list(proposal.moves(draft))
        except (UnsolvableError, ZeroDivisionError):
            return None
        for move in moves:
            self.budget.check()
            smaller = settled(move.draft)
            if not 0 < len(smaller.states) < len(draft.states):
                continue
            try:
                formulas = formulas_of(smaller)
                if formulas.values in seen:
                    continue
                seen.append(formulas.values)
                trial = Trial(self.original, smaller, formulas)
            except (UnsolvableError, ModelError):
                continue
            self.measured += 1
            trial.failure(self.scenarios, min(self.limit, best[0].error if best else np.inf))
            if best is None or trial.error < best[0].error - 1e-3 * self.limit:
                best = trial, move
            if best[0].error <= cheap:
                break
        return best


def _key(proposal: Proposal) -> Key:
    return proposal.kind, proposal.species, proposal.variant


def _after(stage: Stage, proposal: Proposal, move: Move, trial: Trial) -> Stage:
    forms = stage.trial.draft.forms
    species = tuple({member: None for state in proposal.species for member in forms[state]})
    step = Step(proposal.kind, species, move.sentence, len(trial.draft.states), trial.error)
    return Stage(trial, (*stage.steps, step), _key(proposal))
