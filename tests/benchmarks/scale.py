"""Large models, and a small one, each as a whole `lumpwise reduce` process beside the release.

Words on the command line choose the rows whose titles have one of them.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import lumpwise
from tests.benchmarks.measuring import RELEASE, in_turns, measure_in, print_table, released, report_targets
from tests.corpus import CORPUS, EXAMPLES
from tests.engine.models import chain, competing_substrates, multisite, multisite_net, pool

# Of a BioModel's changing species, every so many are tried in the search for the slowest.
STRIDE = 10


class Case(NamedTuple):
    """`make` gives the arguments, and may write to a folder. Each limit is on a figure of a `Run`.

    Those in `shares` are fractions of the release's figure.
    """

    make: Callable[[Path], list]
    dimension: int | None
    limits: dict[str, float] | None = None
    shares: dict[str, float] | None = None


def generated(text, *args, suffix=".lump"):
    def make(folder):
        path = folder / f"model{suffix}"
        path.write_text(text(*args))
        return [path]

    return make


def slowest_species(key):
    def make(_):
        path = CORPUS / f"biomodels/{key}.xml.gz"
        model = lumpwise.load(path)

        def seconds(species):
            start = time.process_time()
            assert lumpwise.reduce(model, [species]).verification.status == "proved"
            return time.process_time() - start

        return [path, "--observe", max([s.name for s in model.species if not s.fixed][::STRIDE], key=seconds)]

    return make


CASES = {
    "small example": Case(lambda _: [EXAMPLES / "competing_substrates.lump"], 3, {"cpu_seconds": 0.5}),
    "multisite, 7 sites": Case(generated(multisite, 7), 6, {"cpu_seconds": 15, "megabytes": 1000}),
    "multisite, 8 sites": Case(generated(multisite, 8), 6, shares={"cpu_seconds": 1 / 4, "megabytes": 1 / 2}),
    "multisite, 9 sites, .net": Case(
        generated(multisite_net, 9, suffix=".net"), 6, {"cpu_seconds": 60, "megabytes": 3000}
    ),
    "1,000 substrates, distinct rates": Case(
        generated(competing_substrates, [f"a{i}" for i in range(1000)]), 1000, shares={"seconds": 1 / 10}
    ),
    "1,000 substrates, one shared rate": Case(
        generated(competing_substrates, ["a1"] + ["a2"] * 999), 2, {"cpu_seconds": 10}, {"seconds": 1 / 3}
    ),
    "mass-action chain": Case(generated(chain, 5000), 5000, {"cpu_seconds": 5}),
    "Michaelis-Menten chain": Case(
        generated(chain, 5000, "rate mm(x{i}, k{i}, Km)"), 5000, {"cpu_seconds": 5}
    ),
    "pool, 9 reactions": Case(generated(pool, 3), 2),
    "pool, 9,000 reactions": Case(generated(pool, 3000), 2),
    "pool, 90,000 reactions": Case(generated(pool, 30_000), 2),
}
PUBLIC_CASES = {
    "Barua, symbolic parameters": Case(
        lambda _: [CORPUS / "paper/Barua.ode", "--erode-dialect", "clue", "--observe", "aS000"],
        317,
        shares={"seconds": 1 / 3},
    ),
    "BIOMD0000000471": Case(slowest_species("BIOMD0000000471"), None, {"seconds": 0.5}),
    "BIOMD0000000255": Case(slowest_species("BIOMD0000000255"), None, {"seconds": 0.5}),
    "C. elegans": Case(
        lambda _: [CORPUS / "erode/celegans_2019_male_gap_junction.ode", "--observe", "S0"],
        57,
        {"cpu_seconds": 5},
    ),
}
WORDS = {"seconds": "s of work", "cpu_seconds": "s for the process", "megabytes": "MB"}


def main(words):
    cases = CASES | (PUBLIC_CASES if CORPUS else {})
    runs, rows, targets = {}, [], {}
    with released() as release, tempfile.TemporaryDirectory() as folder:
        for title, case in cases.items():
            if words and not any(word in title for word in words):
                continue
            run, old = measure_in([None, release], *case.make(Path(folder)), timeout=600)
            assert run.data["verification"]["status"] == "proved"
            if case.dimension:
                assert (run.data["dimension"], run.data["verification"]["minimal"]) == (case.dimension, True)
            assert old is None or old.data["dimension"] == run.data["dimension"]
            runs[title] = run
            rows.append(_row(title, run, old))
            targets |= _targets(title, case, run, old)
        targets |= _growth(runs, Path(folder))
    figures = ["Work s", "Reading", "Process s", "Peak MB"]
    print_table(["Model", "Size", *figures, f"{RELEASE}: work s", "Process s", "Peak MB"], rows)
    return report_targets(targets)


def _row(title, run, old):
    def figures(run):
        return [f"{run.seconds:.2f}", f"{run.cpu_seconds:.2f}", f"{run.megabytes:,.0f}"]

    work, *process = figures(run)
    size = f"{run.data['species']:,} → {run.data['dimension']:,}"
    return [title, size, work, f"{run.reading_share:.0%}", *process, *(figures(old) if old else ["refused"])]


def _targets(title, case, run, old):
    targets = {}
    for figure, limit in (case.limits or {}).items():
        value = getattr(run, figure)
        targets[f"{title}: {value:,.2f} {WORDS[figure]}, at most {limit:,}"] = value <= limit
    for figure, limit in (case.shares or {}).items():
        share = getattr(run, figure) / getattr(old, figure)
        targets[f"{title}: {share:.3f} of the release's {WORDS[figure]}, at most {limit:.3f}"] = (
            share <= limit
        )
    return targets


def _growth(runs, folder):
    """The times are the fastest of runs in turns, since the machine drifts by more than the limit allows."""
    titles = "pool, 9 reactions", "pool, 9,000 reactions", "pool, 90,000 reactions"
    if not runs.keys() >= set(titles):
        return {}
    empty, small, large = map(runs.get, titles)
    variants = [(None, CASES[title].make(Path(tempfile.mkdtemp(dir=folder)))) for title in titles[1:]]
    shorter, longer = (series[0].seconds for series in in_turns(variants, 5, 600))
    slower = longer / shorter
    larger = (large.megabytes - empty.megabytes) / (small.megabytes - empty.megabytes)
    claim = (
        f"ten times the reactions: {slower:.1f} times the time and {larger:.1f} times the memory, at most 15"
    )
    return {claim: max(slower, larger) <= 15}


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
