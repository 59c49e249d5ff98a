"""A draft made ready to solve, and what is known of its error."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from graphlib import TopologicalSorter

import numpy as np

from lumpwise.approximation.drafts import Draft, derivatives
from lumpwise.approximation.drafts.equations import Formulas
from lumpwise.approximation.estimates import Course, Solution
from lumpwise.approximation.scenarios import Original, Scenario
from lumpwise.lumping.reduction import linear_combination
from lumpwise.simulation.program import Array, Program, Translations
from lumpwise.simulation.run import Run
from lumpwise.simulation.solver import plan_for
from lumpwise.simulation.system import System
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import ZERO, Expr, name, substitute
from lumpwise_dsl.model.doubles import rounded_quotients
from lumpwise_dsl.model.inliner import Inliner, callable_functions
from lumpwise_dsl.model.traversal import formulas_of, map_formulas

_ESTIMATED_SCENARIOS = 3
_MOST_STEPS = 2_000


class Compiler:
    """Turns drafts into systems. They differ little, so most of the work on one serves the next.

    Every name that is left is a variable of the system, and starts as what it stands for in the original.
    """

    def __init__(self, original: Original) -> None:
        self.original = original
        declared = original.declared
        # The nearer to flat an observable is, the more of the solver's own error shows in it.
        peaks = np.maximum(np.abs(declared.curves[:, original.even]).max(axis=1), declared.ranges)
        self.accuracy = original.accuracy * max(1.0, 10 * float((declared.ranges / peaks).min()))
        self._without_calls = Inliner({}, callable_functions(original.model))
        self._translations, self._no_starts = Translations(), Program([], [], {})
        self._expanded: dict[tuple[Expr | None, ...], Expr] = {}
        self._starts: dict[Scenario, dict[Expr, float]] = {}

    def system(self, draft: Draft, values: Mapping[str, Expr]) -> tuple[System, list[Expr]]:
        """Its outputs are the observables, the states and the fluxes. Also returns what each variable stands for."""
        names, lets = draft.memo.names, dict[str, Expr]()
        expanded = partial(self._with_lets, draft=draft, lets=lets)
        graph = {key: [used for used in names(value) if used in values] for key, value in values.items()}
        for key in TopologicalSorter(graph).static_order():
            lets[key] = expanded(values[key])
        observed = [observable.value for observable in draft.frame.observables]
        written = [*observed, *map(name, draft.states), *(flux.rate for flux in draft.fluxes.values())]
        rates = {state: expanded(rate) for state, rate in derivatives(draft).items() if rate is not ZERO}
        mentioned = [*written, *values.values(), *map(name, draft.homes.values())]
        for event in draft.frame.events:
            mentioned += [*formulas_of(event), *(name(target) for target, _ in event.assignments)]
        variables = tuple(
            dict.fromkeys([*rates, *(k for e in mentioned for k in names(e) if k not in values)])
        )
        forms = [
            linear_combination(draft.forms[key]) if key in draft.forms else name(key) for key in variables
        ]
        system = System(
            species=tuple(draft.states),
            variables=variables,
            derivatives=tuple(rates.values()),
            outputs=tuple(map(expanded, written)),
            events={place: map_formulas(event, expanded) for place, event in enumerate(draft.frame.events)},
            constants={},
            inputs={},
            starts=self._no_starts,
            initial=self.start(forms, self.original.declared),
            shared=self._translations,
        )
        return system, forms

    def start(self, forms: Sequence[Expr], scenario: Scenario) -> Array:
        original = self.original
        if scenario not in self._starts:
            keys = [*original.free, *(species.name for species in original.model.species)]
            values = [*scenario.values.tolist(), *(scenario.starts + scenario.shifts).tolist()]
            self._starts[scenario] = dict(zip(map(name, keys), values, strict=True))
        known = self._starts[scenario]
        known |= {form: original.start_of(form, scenario, True) for form in forms if form not in known}
        return np.array([known[form] for form in forms])

    def _with_lets(self, expr: Expr, draft: Draft, lets: Mapping[str, Expr]) -> Expr:
        key = (expr, *map(lets.get, draft.memo.names(expr)))
        if key not in self._expanded:
            self._expanded[key] = substitute(self._without_calls(rounded_quotients(expr)), lets)
        return self._expanded[key]


class Trial:
    """It is solved once in each scenario that it is asked about. Raises ModelError if it cannot be compiled.

    Compiling and solving raise OutOfBudgetError once the original's budget is spent.
    """

    def __init__(self, compiler: Compiler, draft: Draft, formulas: Formulas) -> None:
        self.draft, self.length = draft, formulas.length
        self._compiler, self._original = compiler, compiler.original
        self._original.budget.check()
        system, self._forms = compiler.system(draft, formulas.values)
        self._plan = plan_for(
            system, self._original.times, compiler.accuracy, _MOST_STEPS, finest=self._original.finest
        )
        self._observed = slice(len(draft.frame.observables))
        self._solutions: dict[Scenario, Solution] = {}
        self.errors: dict[Scenario, float] = {}

    @property
    def error(self) -> float:
        """The worst so far."""
        return max(self.errors.values())

    def failure(self, scenarios: Iterable[Scenario], limit: float) -> Scenario | None:
        """The first in which the error is above the limit."""
        return next((scenario for scenario in scenarios if self._error_in(scenario) > limit), None)

    def distance(self, other: "Trial") -> float:
        """How far their observables are apart, where both were solved."""
        gaps = (
            np.abs(mine.differences - theirs.differences)[:, self._original.even].max()
            for scenario, mine in self._solutions.items()
            if (theirs := other._solutions.get(scenario))
        )
        return float(max(gaps, default=np.inf))

    def course(self) -> Course:
        """At the declared values and in the worst scenarios."""
        declared = self._original.declared
        scenarios = sorted(self._solutions, key=lambda each: (each is not declared, -self.errors[each]))
        del scenarios[_ESTIMATED_SCENARIOS if len(self.draft.states) < 30 else 2 :]
        return Course(self._original, self.draft, self._plan, [self._solutions[each] for each in scenarios])

    def _error_in(self, scenario: Scenario) -> float:
        if scenario not in self.errors:
            self._original.budget.check()
            start = self._compiler.start(self._forms, scenario)
            run = Run(self._plan, start.copy())
            try:
                run.finish()
            except ModelError:
                self.errors[scenario] = np.inf
                return np.inf
            curves = run.rows.T[self._observed]
            differences = self._original.differences(curves, scenario)
            self._solutions[scenario] = Solution(
                start, run.rows.T, differences, scenario.ranges, run.at_instants
            )
            self.errors[scenario] = self._original.error(curves, scenario)
        return self.errors[scenario]
