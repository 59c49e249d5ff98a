"""What three kinds of step that the search lacks would earn, on the models that `approximate.py 5% --keep` has left.

- `again` lumps the result exactly once more.
- `equate` sets parameters equal so that an exact lumping appears, in the result or before the search.
- `lump` stops the closure early (arXiv 2411.14242), in the result or in place of the search.

Each counts if the model is then smaller than the search's, and within 5% in the scenarios of one measurement.
"""

import argparse
import json
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import casadi
import numpy as np

import lumpwise
from lumpwise.approximation.goal import VARY
from lumpwise.approximation.measurement import SCENARIOS, accuracy_for, forms_of, measure
from lumpwise.approximation.scenarios import Original, Runner
from lumpwise.lumping.cache import Cache
from lumpwise.lumping.pipeline import reduce_model
from lumpwise.lumping.settings import Settings
from lumpwise.output.header import header_of
from lumpwise.proof.algebra.budget import Budget, OutOfBudgetError
from lumpwise.proof.system import build_system
from lumpwise.simulation.program import defined_jacobian
from lumpwise.suggestions.conditions import conditions
from lumpwise.suggestions.explorer import Explorer
from lumpwise.verification.claims import _forms, claimed_original
from lumpwise.verification.names import in_common_names
from lumpwise_dsl.diagnostics import ModelError
from lumpwise_dsl.expr.graph import substitute
from lumpwise_dsl.model.traversal import map_formulas
from tests.benchmarks.measuring import print_table
from tests.corpus import ABSENT, CORPUS

TOLERANCE = 0.05
_CONDITION_SECONDS = 3


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only each N-th model")
    options = parser.parse_args()
    if CORPUS is None:
        sys.exit(ABSENT)
    listed = json.loads((CORPUS / "biomodels/approximate.json").read_text())
    files, models, removed = sorted(options.folder.glob("*.xml"))[:: options.every], Counter(), Counter()
    for file in files:
        published = lumpwise.load(CORPUS / f"biomodels/{file.name}.gz")
        size, sizes = sizes_with_steps(published, lumpwise.load(file), listed[file.stem]["until"])
        gains = {step: size - smaller for step, smaller in sizes.items()}
        print(f"{file.stem}: {size}", *(f"{key} -{gain}" for key, gain in gains.items() if gain), flush=True)
        models.update({step: int(gain > 0) for step, gain in gains.items()})
        removed.update(gains | {"all": size})
    print_table(["Step", "Models", "Equations removed"], [[k, models[k], removed[k]] for k in models])
    print(f"The search leaves {removed['all']} equations in these {len(files)} models.")


def sizes_with_steps(published, reduced, until):
    model, header = in_common_names(published, header_of(reduced), reduced)
    model = claimed_original(model, header)
    forms = _forms(build_system(model), header, reduced)
    original = Original(model, until, VARY, accuracy_for(TOLERANCE))
    exact = lumpwise.reduce(model, eliminate_conserved=True)
    size = len(_runner(original, reduced, forms).solver.plan.system.derivatives)
    first = [
        lumpwise.reduce(each, tolerance=TOLERANCE, until=until) for each in _equated(original, model, {})
    ]
    return size, {
        "again": min(size, _exact_size(reduced)),
        "equate first": min([size, *(each.dimension for each in first)]),
        "equate last": min([size, *map(_exact_size, _equated(original, reduced, forms))]),
        "lump alone": _lumped_size(original, _runner(original, exact.model, forms_of(exact)), size),
        "lump last": _lumped_size(original, _runner(original, reduced, forms), size),
    }


def _exact_size(model):
    return max(lumpwise.reduce(model, eliminate_conserved=True, tolerance=0).dimension, 1)


def _runner(original, model, forms):
    return Runner(original, model, forms, [observable.value for observable in model.observables])


def _equated(original, model, forms):
    """The model under the best condition that is within the tolerance, if there is one.

    A search that starts from it gets the whole tolerance once more, which flatters the step.
    """
    explorer = Explorer(model, reduce_model(model, Settings()), 0, Cache())
    explorer.budget, found = Budget(_CONDITION_SECONDS), []
    with suppress(OutOfBudgetError, ModelError):
        found.extend(conditions(explorer))
    free = {p.name for p in model.parameters if p.name in original.free}
    for suggestion in sorted(found, key=lambda each: each.dimension):
        assumed = suggestion.model
        equal = {p.name: p.value for p in assumed.parameters if p.name in free and p.value.kind == "name"}
        if equal and len(equal) == len(suggestion.conditions):
            kept = replace(assumed, parameters=tuple(p for p in assumed.parameters if p.name not in equal))
            kept = map_formulas(kept, lambda expr, equal=equal: substitute(expr, equal))
            if measure(original, kept, forms, 0, TOLERANCE).error <= TOLERANCE:
                return [kept]
    return []


def _lumped_size(original, runner, to_beat):
    """The fewest rows `L` with which `y' = L f(x0 + Lᵀ(y - L x0))` is within the tolerance, with `x0` or without."""
    plan = runner.solver.plan
    system, count = plan.system, len(plan.system.derivatives)
    time, state = casadi.SX.sym("time"), casadi.SX.sym("state", len(system.variables))

    def start(scenario):
        values = runner.values(scenario)
        return system.starts(0.0, np.array([values.get(key, value) for key, value in system.inputs.items()]))

    def solved(rows, affine, scenarios):
        reduced, shift = (
            casadi.SX.sym("y", len(rows)),
            affine * (np.eye(count) - rows.T @ rows) @ state[:count],
        )
        whole = casadi.vertcat(shift + rows.T @ reduced, state[count:, 0])
        problem = {"t": time, "x": reduced, "p": state, "ode": rows @ plan.rates.function(time, whole)}
        quiet = {"disable_internal_warnings": True, "show_eval_warnings": False, "max_num_steps": 2_000}
        accuracy = {"reltol": 1e-6, "abstol": 1e-6 * plan.negligible.max()}
        solver = casadi.integrator("lumped", "cvodes", problem, 0, original.times, quiet | accuracy)
        lifted = casadi.Function("lifted", [reduced, state], [whole])
        for scenario in scenarios:
            first = start(scenario)
            yield scenario, np.array(lifted(solver(x0=rows @ first[:count], p=first)["xf"], first)).T

    def slopes(program, course):
        matrix = defined_jacobian(program.function(time, state), state[:count])
        function = casadi.Function("slopes", [time, state], [matrix])
        return np.array([function(*point).full() for point in zip(original.times, course, strict=True)][::8])

    with suppress(RuntimeError):
        ((_, course),) = solved(np.eye(count), False, [original.declared])
        jacobians, wanted = slopes(plan.rates, course), np.concatenate(slopes(plan.outputs, course))
        rows = np.empty((0, count))
        while len(rows) < to_beat - 1:
            residuals = wanted - wanted @ rows.T @ rows
            row = residuals[np.linalg.norm(residuals, axis=1).argmax()]
            if not row.any():
                break
            row = row - row @ rows.T @ rows
            rows = np.vstack([rows, row / np.linalg.norm(row)])
            wanted = np.concatenate([wanted, rows[-1] @ jacobians])
            for affine in (False, True):
                with suppress(RuntimeError):
                    if all(
                        original.error(plan.outputs.along(original.times, states).T, scenario) <= TOLERANCE
                        for scenario, states in solved(
                            rows, affine, original.with_declared("check 0", SCENARIOS)
                        )
                    ):
                        return len(rows)
    return to_beat


if __name__ == "__main__":
    main()
