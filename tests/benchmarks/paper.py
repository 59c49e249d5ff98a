"""The paper's models in the published setting, against CLUE's recorded times and our other methods."""

import json
import sys
from statistics import geometric_mean

from tests.benchmarks.measuring import measure, print_table, report_targets
from tests.corpus import ABSENT, CORPUS

PAPERS_METHOD = {"rational": "sampling", "polynomial": "coefficients"}
TARGETS = {"rational": 200, "polynomial": 10}
TIMEOUT = 20


def main():
    if CORPUS is None:
        sys.exit(ABSENT)
    rows, speedups, losses = [], {kind: [] for kind in TARGETS}, []
    for case in json.loads((CORPUS / "paper/expected.json").read_text()):
        args = [CORPUS / "paper" / case["file"], "--erode-dialect", "clue", "--parameters", "states"]
        args += [f"--observe={observable}" for observable in case["observe"]]
        auto = measure(*args, repeats=5)
        assert auto.data["dimension"] == case["published_dimension"]
        assert auto.data["verification"]["minimal"]
        seconds = {auto.data["method"]: auto.seconds}
        for method in {"closure", "coefficients", "sampling"} - seconds.keys():
            run = measure(*args, "--method", method, timeout=TIMEOUT)
            seconds[method] = run.seconds if run else float("inf")
        speedup, loss = case["clue_seconds"] / auto.seconds, auto.seconds / min(seconds.values())
        speedups[case["kind"]].append(speedup)
        losses += [loss] if auto.seconds > 0.05 else []
        own = seconds[PAPERS_METHOD[case["kind"]]]
        rows.append(
            [
                case["file"].removesuffix(".ode"),
                f"{auto.data['species']} → {auto.data['dimension']}",
                *(f"{value:.4f}" for value in auto.data["seconds"].values()),
                f"{auto.megabytes:.0f}",
                f"{'> ' * case.get('clue_gave_up', False)}{speedup:,.0f}",
                f"{own / auto.seconds:.1f} ({PAPERS_METHOD[case['kind']]})",
                f"{loss:.2f}",
            ]
        )
    columns = [
        "Model",
        "Size",
        "Read s",
        "Reduce s",
        "Prove s",
        "Peak MB",
        "CLUE / auto",
        "Paper's method / auto",
    ]
    print_table([*columns, "auto / best"], rows)
    targets = {}
    for kind, values in speedups.items():
        mean = geometric_mean(values)
        targets[f"{kind}: {mean:,.0f} times faster than CLUE, at least {TARGETS[kind]}"] = (
            mean >= TARGETS[kind]
        )
        targets[f"{kind}: none is slower; the least is {min(values):.1f} times faster"] = min(values) >= 1
    targets[f"auto within 1.5 times the best method above 50 ms: {max(losses):.2f}"] = max(losses) <= 1.5
    return report_targets(targets)


if __name__ == "__main__":
    sys.exit(main())
