"""The public corpus, judged in full: `python -m tests.corpus_run`. The tests run a sample of it."""

from typing import NamedTuple


class Finding(NamedTuple):
    """How one item did on one check. `passed` is None where the judge could not tell."""

    check: str
    item: str
    passed: bool | None
    detail: str = ""


def cause_of(diagnostics):
    return "; ".join(diagnostic.message for diagnostic in diagnostics if diagnostic.severity == "error")
