"""A draft made ready to solve, and what is known of its error."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lumpwise.approximation.drafts import Draft, derivatives
from lumpwise.approximation.drafts.equations import Formulas
from lumpwise.approximation.estimates import Course
from lumpwise.approximation.scenarios import Original, Runner, Scenario
from lumpwise.lumping.reduction import linear_combination
from lumpwise.simulation.program import Array
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.model import Definition, Ode

_ESTIMATED_SCENARIOS = 3


class Trial:
    """It is solved once in each scenario that it is asked about. Raises ModelError if it cannot be compiled."""

    def __init__(self, original: Original, draft: Draft, formulas: Formulas) -> None:
        self.draft, self._original = draft, original
        model = replace(
            draft.frame,
            species=(*draft.states.values(), *draft.frame.species),
            definitions=tuple(Definition(key, value) for key, value in formulas.values.items()),
            odes=tuple(Ode(state, rate) for state, rate in derivatives(draft).items()),
        )
        observed = [observable.value for observable in model.observables]
        outputs = [*observed, *map(name, draft.states), *(flux.rate for flux in draft.fluxes.values())]
        declared = model.declared_names() - formulas.values.keys()
        forms = {key: linear_combination(form) for key, form in draft.forms.items() if key in declared}
        self._runner = Runner(original, model, forms, outputs)
        self._observed = slice(len(observed))
        self._solutions: dict[Scenario, Array] = {}
        self.errors: dict[Scenario, float] = {}

    @property
    def error(self) -> float:
        """The worst so far."""
        return max(self.errors.values())

    def failure(self, scenarios: Sequence[Scenario], limit: float) -> Scenario | None:
        """The first in which the error is above the limit."""
        return next((scenario for scenario in scenarios if self._error_in(scenario) > limit), None)

    def distance(self, other: "Trial") -> float:
        """How far their observables are apart, where both were solved."""
        gaps = (
            np.abs(rows[self._observed] - other._solutions[scenario][self._observed])[
                :, self._original.even
            ].max(axis=1)
            / scenario.ranges
            for scenario, rows in self._solutions.items()
            if scenario in other._solutions
        )
        return float(max((gap.max() for gap in gaps), default=np.inf))

    def course(self) -> Course:
        """At the declared values and in the worst scenarios."""
        declared = self._original.declared
        scenarios = sorted(self._solutions, key=lambda each: (each is not declared, -self.errors[each]))
        del scenarios[_ESTIMATED_SCENARIOS if len(self.draft.states) < 60 else 2 :]
        return Course(
            self._original, self.draft, self._runner, scenarios, [self._solutions[s] for s in scenarios]
        )

    def _error_in(self, scenario: Scenario) -> float:
        if scenario not in self.errors:
            try:
                self._solutions[scenario] = rows = self._runner.solve(scenario)
                self.errors[scenario] = self._original.error(rows[self._observed], scenario)
            except ModelError:
                self.errors[scenario] = np.inf
        return self.errors[scenario]
