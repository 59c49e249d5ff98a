"""What the finders of suggestions share: the system at one random point, the clock, and the way to a proof."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from random import Random

from lumpwise.lumping.cache import Cache, prepare
from lumpwise.lumping.pipeline import reduce_model
from lumpwise.lumping.reduction import Reduction, definition_lines
from lumpwise.lumping.search.span import Span
from lumpwise.lumping.search.specialization import Problem, Specialization
from lumpwise.lumping.settings import Settings
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.algebra.residues import Residues, random_prime
from lumpwise.proof.linear_forms import LinearForm, Observed, observed_of
from lumpwise_dsl.expr.graph import Expr
from lumpwise_dsl.expr.printer import format_expression
from lumpwise_dsl.model import Model, Observable

# Equal for two spans exactly when they are the same space.
Fingerprint = tuple[tuple[int, tuple[tuple[int, int], ...]], ...]


class Explorer:
    """Every step that may take long raises OutOfBudgetError once `budget` is spent."""

    def __init__(self, model: Model, base: Reduction | None, seed: int, cache: Cache) -> None:
        start = time.perf_counter()
        self.model, self.base, self._cache = model, base, cache
        self._settings = Settings(seed=seed)
        self.system = prepare(model, cache)[0]
        self.size = len(self.system.states)
        self.dimension = self.size if base is None else base.dimension
        self.seeds, functions = observed_of(self.system) if model.observables else Observed([], {})
        self.functions = list(functions.values())
        self.random = Random(seed)
        self.field = Residues(random_prime(self.random), self.random)
        self.at = Specialization(self.system, self.field)
        self.budget = Budget(None)
        # Results of the `observe` finder: sizes by name, and the spaces that need no second mention.
        self.dimensions: dict[str, int] = {}
        self.spaces: set[Fingerprint] = set()
        self._declared = model.declared_names()
        # Writing a model out cannot be interrupted. It takes about as long as a few passes over it.
        self._pass_seconds = max(time.perf_counter() - start, 1e-5 * len(model.reactions))

    def reserve(self) -> None:
        """Refuse to begin a proof that cannot end in time."""
        if self.budget.remaining < 2 * self._pass_seconds:
            raise OutOfBudgetError

    def prove(self, model: Model) -> Reduction:
        self.reserve()
        is_ours = replace(model, observables=self.model.observables) == self.model
        return reduce_model(model, self._settings, self._cache if is_ours else None, deadline=self.budget)

    def observing(self, values: Iterable[Expr]) -> Model:
        return replace(self.model, observables=tuple(map(Observable, values)))

    def problem(self, seeds: Sequence[LinearForm], enough: Callable[[Span], bool] | None = None) -> Problem:
        return Problem(self.system, seeds, self._settings.epsilon, self.budget, enough=enough)

    def texts(self, values: Iterable[Expr]) -> tuple[str, ...]:
        return tuple(format_expression(value, self._declared) for value in values)

    @property
    def observed(self) -> tuple[str, ...]:
        return self.texts(observable.value for observable in self.model.observables)

    def merging_forms(self, reduction: Reduction) -> tuple[str, ...]:
        return self.texts(variable.definition for variable in reduction.variables if not variable.is_species)


def described(model: Model, reduction: Reduction) -> Model:
    """A model that came from `reduction`, with the macro-variables' definitions as its first lines."""
    return replace(model, notes=tuple(definition_lines(reduction)))


def fingerprint(span: Span) -> Fingerprint:
    rows = span.echelon().items()
    return tuple((pivot, tuple((column, int(entry)) for column, entry in row.items())) for pivot, row in rows)
