"""One greedy descent: estimate every step, measure the most promising, and take the best."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from lumpwise.approximation.drafts import Draft
from lumpwise.approximation.drafts.consequences import needed, settled, uses
from lumpwise.approximation.drafts.equations import Formulas, formulas_of
from lumpwise.approximation.drafts.roots import UnsolvableError
from lumpwise.approximation.estimates import Course
from lumpwise.approximation.scenarios import Scenario
from lumpwise.approximation.steps import Move, Proposal, constant, merge, quasi_steady, zero
from lumpwise.approximation.trials import Compiler, Trial
from lumpwise.lumping.reduction import Step, StepKind
from lumpwise.proof.algebra.budget import Budget
from lumpwise_dsl.diagnostics import ModelError

PROPOSERS: Mapping[StepKind, Callable[[Draft, Course], Iterator[Proposal]]] = {
    "zero": zero.propose,
    "constant": constant.propose,
    "quasi-steady": quasi_steady.propose,
    "merge": merge.propose,
}

# A step is measured only if its estimate is below this multiple of the limit.
_HOPELESS = 3.0
# A descent ends when this many steps in a row are measured and fail.
_PATIENCE = 6
# One that fails against a good estimate says little of the steps ranked after it, and counts as this share of one.
_MISJUDGED = 0.5
# A model takes its cheapest steps together, up to one for so many of its states.
_STATES_PER_STEP = 6
# In a larger model estimates take most of the time, so it first tries the steps on one species: a fifth of all.
_MANY_STATES = 100
# Formulas that grow by this length are as odd as a step can be.
_ODD_LENGTH = 100

Key = tuple[StepKind, tuple[str, ...], str]


class Stage(NamedTuple):
    """A draft with the steps that led to it. `keys` tell those that were taken last."""

    trial: Trial
    steps: tuple[Step, ...] = ()
    keys: tuple[Key, ...] = ()

    @property
    def dimension(self) -> int:
        return len(self.trial.draft.states)


class _Choice(NamedTuple):
    """A proposal as estimated: how far it moves the observables, and the error after it."""

    score: float
    proposal: Proposal
    own: float
    total: float


@dataclass
class Descent:
    """Steps must keep the error within `limit` in the `scenarios`, which the caller may add to.

    `taste` weighs a step's oddity against its error. `surprises` say by how much a step did worse than its estimate
    when it was last measured.
    """

    compiler: Compiler
    scenarios: list[Scenario]
    limit: float
    kinds: Sequence[StepKind]
    budget: Budget
    taste: float = 1.0
    surprises: dict[Key, float] = field(default_factory=dict)

    def step_from(self, stage: Stage, singly: bool = False) -> Stage | None:
        """Unless `singly`, it may be several steps. Raises OutOfBudgetError."""
        self.budget.check()
        if stage.dimension <= 1:
            return None
        course = stage.trial.course()
        draft = replace(stage.trial.draft, sizes={**stage.trial.draft.sizes, **course.sizes()})
        if stage.dimension > _MANY_STATES and not singly:
            kinds = [kind for kind in self.kinds if kind != "merge"]
            plain = [each for each in _proposals(kinds, draft, course) if len(each.species) == 1]
            if smaller := self._together(stage, draft, self._ranked(stage, draft, course, plain)):
                return smaller
        choices = self._ranked(stage, draft, course, _proposals(self.kinds, draft, course))
        return (None if singly else self._together(stage, draft, choices)) or self._best(
            stage, draft, choices
        )

    def _allowance(self, stage: Stage) -> float:
        """What a step may cost, if all that are left cost the same."""
        return max(self.limit - stage.trial.error, 0.0) / (stage.dimension - 1)

    def _score(self, stage: Stage, own: float, total: float, oddity: float, gain: int) -> float:
        """The error that a step adds for each state that it removes. Errors that cancel do so only in part."""
        cost = (own + total - stage.trial.error) / 2
        return (cost + (0.02 + self.taste * oddity) * self._allowance(stage)) / gain

    def _ranked(self, stage: Stage, draft: Draft, course: Course, proposals: list[Proposal]) -> list[_Choice]:
        proposals = [each for each in proposals if self.surprises.get(_key(each), 0.0) < np.inf]
        if not proposals:
            return []
        owns, totals = course.estimates([proposal.effect for proposal in proposals], self.budget)
        graph, choices = uses(draft), []
        freed = cache(lambda state: len(draft.states.keys() - needed(draft, graph, state)))
        for proposal, own, total in zip(proposals, owns.tolist(), totals.tolist(), strict=True):
            surprise = self.surprises.get(_key(proposal), 0.0)
            if total + surprise < _HOPELESS * self.limit:
                gain = 1 + (freed(proposal.species[0]) if proposal.cuts else 0)
                score = self._score(stage, own + surprise, total + surprise, proposal.oddity, gain)
                late = self.limit * (total + surprise > self.limit)
                choices.append(_Choice(score + late, proposal, own + surprise, total))
        return sorted(choices, key=lambda choice: choice.score)

    def _together(self, stage: Stage, draft: Draft, choices: Sequence[_Choice]) -> Stage | None:
        """Several cheap steps on separate species, measured once. If that fails, half as many."""
        allowance, touched = self._allowance(stage), set[str]()
        taken: list[tuple[Proposal, Move]] = []
        for score, proposal, own, _ in choices:
            if score > allowance / 2 or len(taken) >= stage.dimension // _STATES_PER_STEP:
                break
            now = taken[-1][1].draft if taken else draft
            if own <= allowance and all(
                state in now.states and state not in touched for state in proposal.species
            ):
                self.budget.check()
                move = next((each for each in _moves(proposal, now) if not each.bold), None)
                if move and (smaller := _smaller(move.draft, len(now.states))):
                    taken.append((proposal, move._replace(draft=smaller[0])))
                    touched.update(proposal.species)
                else:
                    self.surprises[_key(proposal)] = allowance
        while len(taken) > 1:
            last = taken[-1][1].draft
            trial = self._trial(last, formulas_of(last))
            most = stage.trial.error + allowance * (stage.dimension - len(last.states))
            if trial and not trial.failure(self.scenarios, most):
                return _after(stage, taken, trial)
            del taken[len(taken) // 2 :]
        return None

    def _best(self, stage: Stage, draft: Draft, choices: Sequence[_Choice]) -> Stage | None:
        """Measures until no estimate promises clearly more than the best step so far."""
        best: tuple[float, Stage] | None = None
        allowance, measured, misjudged = self._allowance(stage), 0.0, set()
        for score, proposal, _, total in choices:
            if measured >= _PATIENCE or (best and best[0] <= score + allowance / 4):
                break
            if (family := (proposal.kind, proposal.species[0], proposal.variant)) in misjudged:
                continue
            found = self._best_move(proposal, draft, max(stage.trial.error + allowance / 2, 1.1 * total))
            self.surprises[_key(proposal)] = max(found[0].error - total, 0.0) if found else np.inf
            if found and total <= self.limit and found[0].error > _HOPELESS * self.limit:
                # Its equation has no good formula. The species' other steps of this kind solve the same one.
                misjudged.add(family)
                measured += _MISJUDGED
            else:
                measured += found is not None
            if found and found[0].error <= self.limit:
                trial, move = found
                oddity = proposal.oddity + max(trial.length - stage.trial.length, 0) / _ODD_LENGTH
                gain = stage.dimension - len(trial.draft.states)
                value = self._score(stage, trial.distance(stage.trial), trial.error, oddity, gain)
                if best is None or value < best[0]:
                    best = value, _after(stage, [(proposal, move)], trial)
        return best[1] if best else None

    def _best_move(self, proposal: Proposal, draft: Draft, cheap: float) -> tuple[Trial, Move] | None:
        """The simplest way to take the step if its error is `cheap`, and otherwise the most accurate."""
        best: tuple[Trial, Move] | None = None
        seen = []
        for move in _moves(proposal, draft):
            self.budget.check()
            smaller = _smaller(move.draft, len(draft.states))
            if smaller is None or smaller[1].values in seen or (trial := self._trial(*smaller)) is None:
                continue
            seen.append(smaller[1].values)
            trial.failure(self.scenarios, min(self.limit, best[0].error if best else np.inf))
            if (
                best is None
                or trial.error < best[0].error - 1e-3 * self.limit
                or trial.error <= self.limit < best[0].error
            ):
                best = trial, move
            if best[0].error <= cheap and (best[0].error <= self.limit or not move.bold):
                break
        return best

    def _trial(self, draft: Draft, formulas: Formulas) -> Trial | None:
        try:
            return Trial(self.compiler, draft, formulas)
        except ModelError:
            return None


def _proposals(kinds: Sequence[StepKind], draft: Draft, course: Course) -> list[Proposal]:
    return [each for kind in kinds for each in PROPOSERS[kind](draft, course)]


def _key(proposal: Proposal) -> Key:
    return proposal.kind, proposal.species, proposal.variant


def _moves(proposal: Proposal, draft: Draft) -> Iterator[Move]:
    with suppress(ZeroDivisionError):
        yield from proposal.moves(draft)


def _smaller(draft: Draft, size: int) -> tuple[Draft, Formulas] | None:
    """With all that follows exactly, if that has fewer states than `size` and can be written."""
    draft = settled(draft)
    try:
        return (draft, formulas_of(draft)) if 0 < len(draft.states) < size else None
    except (UnsolvableError, ModelError):
        return None


def _after(stage: Stage, taken: Sequence[tuple[Proposal, Move]], trial: Trial) -> Stage:
    """Steps that were measured together share their figures."""
    forms, steps = stage.trial.draft.forms, list(stage.steps)
    for proposal, move in taken:
        species = tuple({member: None for state in proposal.species for member in forms[state]})
        steps.append(Step(proposal.kind, species, move.sentence, len(trial.draft.states), trial.error))
    return Stage(trial, tuple(steps), tuple(_key(proposal) for proposal, _ in taken))
