"""Scenarios, a model solved in them, and what its error is."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count, islice
from random import Random

import numpy as np

from lumpwise.proof.algebra.budget import Budget
from lumpwise.simulation.program import Array, Program
from lumpwise.simulation.solver import Solver
from lumpwise_dsl.diagnostics import ModelError, model_error
from lumpwise_dsl.expr.graph import ONE, Expr, name, names_in
from lumpwise_dsl.model import Model, Parameter
from lumpwise_dsl.model.doubles import rounded_quotients
from lumpwise_dsl.model.inliner import Inliner, callable_functions, formulas, initial_values
from lumpwise_dsl.model.usage import fresh_name

TIMES = 200
# The range of a flat observable counts as this share of its largest magnitude.
FLOOR = 1e-3
_UNSOLVED_IN_A_ROW = 20
# An observable is solved well enough if its range is this share of what the solver takes as negligible.
_RESOLVED, _REFINEMENTS = 1e-3, 2
# Fewer species are solved as they are. Two solutions are the same within this multiple of the solver's accuracy.
_WORTH_A_LUMPING, _SAME = 100, 100


@dataclass(frozen=True, eq=False)
class Scenario:
    """`factors` multiply the free parameters, which gives their `values` and the species' `starts`. Then `shifts` are
    added to those.

    `curves` has a row for each of the original's observables, and `ranges` is what an error is a share of.
    """

    factors: Mapping[str, float]
    values: Array
    starts: Array
    shifts: Array
    curves: Array = field(default_factory=lambda: np.empty(0))
    ranges: Array = field(default_factory=lambda: np.empty(0))
    known_shifts: dict[Expr, float] = field(default_factory=dict)


class Original:
    """The model that others are measured against. `declared` is the scenario that changes nothing.

    An error is taken at the `times` with the indices `even`. The others are 0 and some very early ones, which show the
    search how a model starts. Raises ModelError if a value is missing or the model does not solve.

    Once the `budget` is spent, no further scenario is solved, for this model or for a draft: that raises
    OutOfBudgetError.
    """

    def __init__(
        self, model: Model, until: float, vary: float, accuracy: float, budget: Budget | None = None
    ) -> None:
        self.budget = budget or Budget(None)
        self.model, self.until, self.vary, self.accuracy = model, until, vary, accuracy
        early = until / TIMES * 0.4 ** np.arange(12, 0, -1)
        self.times = np.concatenate([[0], early, np.linspace(0, until, TIMES + 1)[1:]])
        self.even = slice(-TIMES, None)
        self.free = free_parameters(model)
        self._places = {name(species.name): place for place, species in enumerate(model.species)}
        start_formulas = {p.name: p.value for p in model.parameters if p.value and p.name not in self.free}
        self._inline = Inliner(formulas(model) | start_formulas, callable_functions(model))
        self._programs: dict[Expr, Program] = {}
        self._values = self._program(self.free.values())(0.0, np.zeros(len(self.free) + len(self._places)))
        self._starts = self._program(initial_values(model).values())
        outputs = [observable.value for observable in model.observables]
        self.finest = np.inf
        self._runner = Runner(self, model, {}, outputs)
        try:
            self.declared = self._solved(self._drawn(Random(0), 0.0))
        except ModelError:
            # This one takes the time to say where and why.
            Solver(model, outputs, self.times, diagnose=True).solve()
            raise
        self._resolve(outputs)

    def solve_as(self, lumped: Model, forms: Mapping[str, Expr]) -> None:
        """From now on a proved lumping gives the curves, if it is much smaller and its own solution is as good."""
        size = len(self._runner.solver.species)
        if size < _WORTH_A_LUMPING or 2 * len(lumped.species) > size:
            return
        with suppress(ModelError):
            runner = Runner(self, lumped, forms, [observable.value for observable in lumped.observables])
            if self.error(runner.solve(self.declared), self.declared) <= _SAME * self.accuracy:
                self._runner = runner

    def scenarios(self, series: str) -> Iterator[Scenario]:
        """The same ones for the same `series`. Those in which the original does not solve are left out."""
        unsolved = 0
        for index in count() if self.vary else ():
            self.budget.check()
            try:
                yield self._solved(self._drawn(Random(f"{series} {index}"), self.vary))
                unsolved = 0
            except ModelError as error:
                unsolved += 1
                if unsolved == _UNSOLVED_IN_A_ROW:
                    message = f"with its values varied by {100 * self.vary:g}%, the model does not solve"
                    hint = "give a smaller variation, or a shorter time span"
                    raise model_error(
                        "not-approximable", f"{message}: {error.diagnostics[0].message}", hint
                    ) from None

    def with_declared(self, series: str, most: int) -> Iterator[Scenario]:
        """The declared values first, and `most` in all unless nothing varies."""
        yield self.declared
        yield from islice(self.scenarios(series), most - 1)

    def start_of(self, formula: Expr, scenario: Scenario, shifted: bool = False) -> float:
        """What a formula in the original's names comes to at time 0."""
        if formula not in self._programs:
            self._programs[formula] = self._program([formula])
        starts = scenario.starts + scenario.shifts if shifted else scenario.starts
        return float(self._programs[formula](0.0, np.concatenate([scenario.values, starts]))[0])

    def shift_of(self, form: Expr, scenario: Scenario) -> float:
        if form in self._places:
            return float(scenario.shifts[self._places[form]])
        if form not in scenario.known_shifts:
            scenario.known_shifts[form] = self.start_of(form, scenario, True) - self.start_of(form, scenario)
        return scenario.known_shifts[form]

    def differences(self, curves: Array, scenario: Scenario) -> Array:
        """Of each observable at each time, as a share of its range."""
        with np.errstate(all="ignore"):
            return np.asarray((curves - scenario.curves) / scenario.ranges[:, np.newaxis])

    def error(self, curves: Array, scenario: Scenario) -> float:
        largest = np.abs(self.differences(curves, scenario)[:, self.even]).max()
        return float(largest) if np.isfinite(largest) else np.inf

    def _resolve(self, outputs: Sequence[Expr]) -> None:
        """The solver scales its error by the initial values. An observable that stays far below them would be noise."""
        for _ in range(_REFINEMENTS):
            smallest = self.declared.ranges[self.declared.curves.any(axis=1)].min(initial=np.inf)
            if smallest >= _RESOLVED * self._runner.solver.plan.negligible.max(initial=0):
                return
            before = self.finest, self._runner
            self.finest = float(smallest)
            self._runner = Runner(self, self.model, {}, outputs)
            try:
                self.declared = self._solved(self.declared)
            except ModelError:
                self.finest, self._runner = before
                return

    def _program(self, formulas: Iterable[Expr]) -> Program:
        """Of the free parameters and the species. What the observables do not need may lack a value."""
        inlined = [self._inline(rounded_quotients(formula)) for formula in formulas]
        variables = [*self.free, *(species.text for species in self._places)]
        return Program(inlined, variables, dict.fromkeys(names_in(*inlined), np.nan))

    def _drawn(self, random: Random, vary: float) -> Scenario:
        factors = {key: 1 + random.uniform(-vary, vary) for key in self.free}
        values = self._values * np.array(list(factors.values()))
        starts = self._starts(0.0, np.concatenate([values, np.zeros(len(self._places))]))
        return Scenario(factors, values, starts, starts * [random.uniform(-vary, vary) for _ in starts])

    def _solved(self, scenario: Scenario) -> Scenario:
        curves = self._runner.solve(scenario)
        measured = curves[:, self.even]
        if not np.isfinite(measured).all():
            row, column = np.argwhere(~np.isfinite(measured))[0]
            message = f"this observable is undefined at time {self.times[self.even][column]:.4g}"
            raise model_error(
                "not-approximable",
                message,
                "an error can be measured only on numbers",
                ("observable", int(row)),
            )
        # An observable that starts steeply has a smaller range on a coarser grid. The error must hold on that too.
        coarse = measured[:, 1::2]
        floors = np.maximum(FLOOR * np.abs(coarse).max(axis=1), np.finfo(float).tiny)
        return replace(scenario, curves=curves, ranges=np.maximum(np.ptp(coarse, axis=1), floors))


class Runner:
    """Solves a model in the original's scenarios, from the model's own declared values.

    A parameter that it shares with the original gets the same factor. `forms` say what its names stand for, in the
    original's species, and each is shifted as its form is. A name that is one of those species stands for it.
    Each of its new `parameters` changes as its formula does.
    """

    def __init__(
        self,
        original: Original,
        model: Model,
        forms: Mapping[str, Expr],
        outputs: Sequence[Expr],
        parameters: Mapping[str, Expr] | None = None,
    ) -> None:
        self._original = original
        forms = {species.name: name(species.name) for species in original.model.species} | dict(forms)
        constants = {p.name: p.value for p in model.parameters if p.value and p.name in forms}
        # A shift changes one initial value and no other, so none may be written in terms of another.
        unshifted = Inliner(constants, {})
        starts = {key: unshifted(start) for key, start in (initial_values(model) | constants).items()}
        taken = model.declared_names()
        self._forms: dict[str, Expr] = {}
        for key in (key for key in starts if key in forms):
            shift = fresh_name(f"{key} shift", taken)
            self._forms[shift], starts[key] = forms[key], starts[key] + name(shift)
        shifted = replace(
            model,
            species=tuple(s._replace(initial=starts[s.name]) for s in model.species),
            parameters=(
                *(p._replace(value=starts.get(p.name, p.value)) for p in model.parameters),
                *(Parameter(key, ONE) for key in self._forms),
            ),
        )
        self._formulas = parameters or {}
        shared = [key for key in free_parameters(shifted) if key in original.free or key in self._formulas]
        self.solver = Solver(
            shifted,
            outputs,
            original.times,
            [*shared, *self._forms],
            original.accuracy,
            max_steps=2_000,
            finest=original.finest,
        )
        self._declared = {
            key: value for key, value in self.solver.plan.system.inputs.items() if key not in self._forms
        }

    def values(self, scenario: Scenario) -> dict[str, float]:
        """The solver's inputs."""
        values = {key: self._varied(key, value, scenario) for key, value in self._declared.items()}
        return values | {key: self._original.shift_of(form, scenario) for key, form in self._forms.items()}

    def _varied(self, key: str, value: float, scenario: Scenario) -> float:
        if key not in self._formulas:
            return value * scenario.factors[key]
        original, formula = self._original, self._formulas[key]
        declared, now = (
            original.start_of(formula, original.declared),
            original.start_of(formula, scenario, True),
        )
        return value * now / declared if declared else value + now

    def solve(self, scenario: Scenario) -> Array:
        """A row for each output. Raises ModelError."""
        return self.solver.solve(self.values(scenario))


def free_parameters(model: Model) -> dict[str, Expr]:
    """Those with a value that is no formula."""
    return {
        p.name: p.value
        for p in model.parameters
        if p.value and (p.value.kind == "number" or not names_in(p.value))
    }
