"""The paper's models in the published setting, against CLUE's recorded times, the release and our other methods."""

import json
import sys
from statistics import geometric_mean

from tests.benchmarks.measuring import RELEASE, in_turns, measure_in, print_table, released, report_targets
from tests.corpus import ABSENT, CORPUS

PAPERS_METHOD = {"rational": "sampling", "polynomial": "coefficients"}
# How many times faster than CLUE the release was recorded to be, and how many times we must be.
RECORDED = {"rational": 1163, "polynomial": 23}
TARGETS = {"rational": 1163, "polynomial": 60}
TIMEOUT = 20


def main():
    if CORPUS is None:
        sys.exit(ABSENT)
    cases = json.loads((CORPUS / "paper/expected.json").read_text())
    with released() as release:
        runs = [measure_in([None, release], *_arguments(case), repeats=5) for case in cases]
    rows, losses = [], []
    speedups, gains = {kind: [] for kind in TARGETS}, {kind: [] for kind in TARGETS}
    for case, (auto, old) in zip(cases, runs, strict=True):
        assert auto.data["dimension"] == old.data["dimension"] == case["published_dimension"]
        assert auto.data["verification"]["minimal"]
        seconds = _seconds_by_method(case)
        chosen = seconds[auto.data["method"]]
        speedup, loss = case["clue_seconds"] / auto.seconds, chosen / min(seconds.values())
        speedups[case["kind"]].append(speedup)
        gains[case["kind"]].append(old.seconds / auto.seconds)
        losses += [loss] if auto.seconds > 0.05 else []
        rows.append(
            [
                case["file"].removesuffix(".ode"),
                f"{auto.data['species']} → {auto.data['dimension']}",
                f"{1000 * auto.seconds:.1f}",
                f"{auto.reading_share:.0%}",
                f"{old.seconds / auto.seconds:.1f}",
                f"{'> ' * case.get('clue_gave_up', False)}{speedup:,.0f}",
                f"{seconds[PAPERS_METHOD[case['kind']]] / chosen:.1f}",
                f"{loss:.2f}",
            ]
        )
    ratios = [f"{RELEASE} / auto", "CLUE / auto", "Paper's method / auto", "auto / best"]
    print_table(["Model", "Size", "ms", "Reading", *ratios], rows)
    targets = {}
    for kind, values in speedups.items():
        mean, gain, target = geometric_mean(values), geometric_mean(gains[kind]), TARGETS[kind]
        needed = target / RECORDED[kind]
        print(
            f"{kind}: {mean:,.0f} times faster than CLUE, and {RELEASE} in this run {mean / gain:,.0f} times"
        )
        # CLUE's times do not drift with the machine, and the release's do.
        targets[f"{kind}: {gain:.2f} times faster than {RELEASE}, at least {needed:.2f}"] = gain >= needed
        targets[f"{kind}: none is slower than CLUE; the least is {min(values):.1f} times"] = min(values) >= 1
    loss = max(losses, default=1)
    return report_targets(targets | {f"auto within 1.5 times the best above 50 ms: {loss:.2f}": loss <= 1.5})


def _seconds_by_method(case):
    """The fastest of runs in turns. The machine's drift is larger than the ratio that `auto` is held to."""
    methods = ("closure", "coefficients", "sampling")
    series = in_turns([(None, [*_arguments(case), "--method", method]) for method in methods], 5, TIMEOUT)
    return {
        method: runs[0].seconds if runs else float("inf")
        for method, runs in zip(methods, series, strict=True)
    }


def _arguments(case):
    args = [CORPUS / "paper" / case["file"], "--erode-dialect", "clue", "--parameters", "states"]
    return args + [f"--observe={observable}" for observable in case["observe"]]


if __name__ == "__main__":
    sys.exit(main())
