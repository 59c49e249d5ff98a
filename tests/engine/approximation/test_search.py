"""What a search is asked for, and what it does when it cannot have it."""

import math
from types import SimpleNamespace

import pytest

import lumpwise
from lumpwise.approximation import routes, search, workers
from lumpwise.approximation.goal import Goal
from lumpwise.approximation.paths import result_at
from lumpwise.approximation.pipeline import explore
from lumpwise.approximation.scenarios import Original
from lumpwise.output.export import render
from lumpwise.output.report import full_report
from lumpwise.output.verdict import percent
from lumpwise.proof.algebra.budget import Budget
from lumpwise.simulation import simulate
from lumpwise.simulation.run import Run
from lumpwise.simulation.solver import Solver
from lumpwise_dsl.diagnostics import ModelError
from tests.engine.approximation.judge import ENZYME, approximated, worst_error


def chain(enzymes):
    """Each enzyme turns one substrate into the next."""
    lines = ["parameter kon = 10, koff = 80", "species S0 = 50", f"observe S{enzymes}"]
    for i in range(enzymes):
        lines += [
            f"parameter kcat{i} = {20 + 7 * i}",
            f"species E{i} = 0.1, C{i}, S{i + 1}",
            f"E{i} + S{i} <-> C{i} @ kon, koff",
            f"C{i} -> E{i} + S{i + 1} @ kcat{i}",
        ]
    return "\n".join(lines)


def test_a_protected_species_keeps_its_equation():
    result = approximated(chain(2), protect="C0")
    assert result.is_approximate
    assert "C0" in [variable.name for variable in result.variables if variable.is_species]
    assert not any("C0" in step.species for step in result.approximation.steps)
    assert "C0" not in [variable.name for variable in approximated(chain(2)).variables]


def test_option_lines_ask_for_the_same():
    options = "\noption tolerance = 2%\noption until = 80\noption vary = 20%\noption protect = C0"
    written = lumpwise.reduce(lumpwise.parse(chain(2) + options), budget=None)
    given = approximated(chain(2), tolerance=0.02, until=80, vary=0.2, protect=["C0"])
    assert render(written, "lump") == render(given, "lump")


def test_only_a_species_can_be_protected():
    with pytest.raises(ModelError, match="`Es` cannot be protected") as caught:
        lumpwise.reduce(lumpwise.parse(ENZYME), protect="Es")
    assert "`ES`" in caught.value.diagnostics[0].hint


@pytest.mark.parametrize("observe", [["P", "S"], "P/(P + S)", ["exp(-P/20)", "half = S^2/(100 + S^2)"]])
def test_several_and_non_linear_observables(observe):
    result = approximated(ENZYME, observe)
    assert result.dimension == 1
    assert len(result.model.observables) == len(result.original.observables)


def test_the_worst_observable_counts():
    text = "parameter k = 1, w = 0.001\nspecies A = 1, B = 1\nA -> @ k\nB -> @ 30*k\n-> A rate w*B^2"
    assert approximated(text, "A", until=5).dimension == 1
    assert approximated(text, ["A", "B"], until=5).dimension == 2


def test_events_stay():
    result = approximated(ENZYME + "\nevent refill when time >= 40: S = S + 30\noption until = 80")
    assert result.is_approximate
    assert len(result.model.events) == 1
    assert simulate(result.model, 80)["P"][-1] == pytest.approx(80, rel=0.05)


def test_piecewise_rates_stay():
    result = approximated(ENZYME + "\n-> S rate piecewise(2, time > 30, 0)\noption until = 60")
    assert result.is_approximate
    assert "piecewise" in render(result, "lump")


def test_a_tighter_tolerance_keeps_more():
    sizes = [approximated(chain(3), tolerance=tolerance).dimension for tolerance in (0.4, 0.01, 1e-6)]
    assert sizes[0] < sizes[1] < sizes[2] == 6


def test_the_seed_fixes_the_result():
    model = lumpwise.parse(chain(2))
    first, again, other = (lumpwise.reduce(model, tolerance=0.05, seed=seed) for seed in (3, 3, 4))
    assert render(first, "lump") == render(again, "lump")
    assert first.approximation.error == again.approximation.error != other.approximation.error


def test_the_reported_error_is_from_scenarios_that_the_search_never_saw(monkeypatch):
    series, scenarios = [], Original.scenarios
    monkeypatch.setattr(Original, "scenarios", lambda self, key: series.append(key) or scenarios(self, key))
    found = lumpwise.reduce(lumpwise.parse(ENZYME)).approximation
    assert series.count(series[-1]) == 1 < len(series)
    assert found.scenarios == 60


def test_with_no_variation_the_error_is_the_judges():
    result = approximated(ENZYME.replace("E = 0.1", "E = 2"), vary=0)
    assert result.approximation.scenarios == 1
    assert result.approximation.error == pytest.approx(worst_error(result, 0, 100), rel=0.01)


def test_the_error_holds_on_a_coarser_grid():
    """Most of the range of A is over before the first of 100 times."""
    text = "parameter k = 3, s = 0.0002\nspecies A, B = 1\n-> A rate k*(B - A)\nB -> @ s\nobserve A"
    result = approximated(text, tolerance=0.5, until=100, vary=0)
    assert result.is_approximate
    assert result.approximation.error == pytest.approx(worst_error(result, 0, 100), rel=0.01)


def test_a_large_original_is_solved_as_its_exact_lumping(monkeypatch):
    sources = "".join(f"\nspecies Q{i} = {i}/1000\nQ{i} -> S @ release" for i in range(1, 101))
    sizes, solve = [], Solver.solve
    monkeypatch.setattr(
        Solver, "solve", lambda self, *args: sizes.append(len(self.species)) or solve(self, *args)
    )
    result = lumpwise.reduce(lumpwise.parse(f"{ENZYME}\nparameter release = 0.2{sources}"), until=50)
    assert result.is_approximate
    assert sum(size > 100 for size in sizes) < 4
    assert (
        percent(result.approximation.error)
        in lumpwise.verify(result.original, lumpwise.parse(render(result, "lump"))).message
    )


def test_a_large_model_tries_the_steps_on_one_species_first(monkeypatch):
    widths, ranked = [], search.Descent._ranked

    def noting(self, stage, draft, course, proposals):
        widths.append((stage.dimension, max(len(each.species) for each in proposals)))
        return ranked(self, stage, draft, course, proposals)

    monkeypatch.setattr(search, "_MANY_STATES", 10)
    monkeypatch.setattr(search.Descent, "_ranked", noting)
    result = approximated(chain(6))
    assert widths[0] == (12, 1)
    assert all(width > 1 for dimension, width in widths if dimension <= 10)
    assert result.dimension <= 6
    assert worst_error(result) <= 0.05


def test_a_second_process_changes_nothing(monkeypatch):
    outcomes, outcome = [], workers.Worker.outcome
    monkeypatch.setattr(
        workers.Worker, "outcome", lambda self: outcomes.append(outcome(self)) or outcomes[-1]
    )
    model, goal = lumpwise.parse(chain(4)), Goal(0.01, 100, budget=None)
    alone, helped = (render(explore(model, goal, workers=n).result, "lump") for n in (1, 2))
    assert alone == helped
    assert outcomes[0].result.is_approximate


def test_with_no_time_the_result_is_the_exact_one():
    result = lumpwise.reduce(lumpwise.parse(ENZYME), budget=1e-9)
    assert not result.is_approximate
    assert not result.approximation.complete
    assert "ran out of its budget" in full_report(result)


def test_a_search_that_is_cut_short_returns_a_checked_result(monkeypatch):
    """The search's clock runs out at its first step."""
    searching = Budget(None)
    monkeypatch.setattr(routes, "Budget", lambda _: searching)

    def progress(now):
        vars(searching).update(vars(Budget(-1)))

    result = explore(lumpwise.parse(chain(3)), Goal(0.05, 100, budget=None), progress=progress).result
    assert (result.dimension, result.approximation.complete, result.approximation.scenarios) == (5, False, 60)
    assert worst_error(result) <= 0.05


@pytest.mark.parametrize("budget", [1, 5, 8, 12, 20, 60, 150, 400])
def test_the_search_stops_solving_once_its_budget_is_spent(budget, monkeypatch):
    """On this clock each solve takes a second, as in a large model, and nothing else takes any time."""
    solves, finish = [], Run.finish
    clock = SimpleNamespace(monotonic=lambda: len(solves), perf_counter=lambda: len(solves))
    monkeypatch.setattr(Run, "finish", lambda run: solves.append(None) or finish(run))
    monkeypatch.setattr("lumpwise.proof.algebra.budget.time", clock)
    monkeypatch.setattr(routes, "time", clock)
    result = explore(lumpwise.parse(chain(4)), Goal(0.05, 100, budget=budget)).result
    # What was begun in time may need both models.
    assert len(solves) <= budget + 1
    assert not result.approximation.complete
    assert result.is_approximate == (budget == 400)


def test_any_point_of_the_path_can_be_measured():
    path = explore(lumpwise.parse(chain(3)), Goal(0.01, 100, budget=None), beyond=0.5)
    sizes = [point.dimension for point in path.points]
    assert sizes == sorted(set(sizes), reverse=True)
    smallest = result_at(path, path.points[-1])
    assert smallest.dimension < path.result.dimension
    assert 0.01 < smallest.approximation.error <= smallest.approximation.tolerance


def test_missing_values_are_named():
    with pytest.raises(ModelError, match="needs values for kon, kcat"):
        lumpwise.reduce(lumpwise.parse(ENZYME.replace("kon = 10", "kon").replace("kcat = 20", "kcat")))


def test_a_value_that_no_observable_needs_may_be_missing():
    result = lumpwise.reduce(lumpwise.parse(ENZYME + "\nparameter unknown\nspecies Q\n-> Q rate unknown*P"))
    assert (result.dimension, result.is_approximate) == (1, True)


def test_a_model_that_does_not_solve_says_where():
    model = lumpwise.parse("species x = 1, y = 1\nx' = x^2*y\ny' = x\nobserve x")
    with pytest.raises(ModelError, match="without bound") as caught:
        lumpwise.reduce(model, tolerance=0.05, until=10)
    assert caught.value.diagnostics[0].hint


@pytest.mark.parametrize(
    "options",
    [
        {"tolerance": 5},
        {"tolerance": math.nan},
        {"tolerance": 0.1, "vary": 1},
        {"tolerance": 0.1, "until": 0},
    ],
)
def test_figures_out_of_range_are_refused(options):
    with pytest.raises(ValueError, match=f"^{[*options][-1]} must"):
        lumpwise.reduce(lumpwise.parse(ENZYME), **options)
