from dataclasses import replace

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_server.handlers.code_lens import lenses
from lumpwise_server.session.findings import findings
from lumpwise_server.session.status import status_of
from tests.server.marked import DEFAULTS, reduced
from tests.server.models import sources


def test_a_proof_that_was_stopped_leaves_a_probable_result_and_a_way_on():
    document = reduced(sources(2), stage=0)
    stopped = Diagnostic("time-limit", "Stopped at the time limit of 60 s", severity="warning")
    document.outcome = replace(document.outcome, interruption=stopped)
    status = status_of(document)
    assert (status.state, status.text) == ("probable", "3 → 2 probable")
    assert status.detail.endswith("Stopped at the time limit of 60 s.")
    assert [each.code for each in findings(document, DEFAULTS)][:2] == ["time-limit", "reduction"]
    assert lenses(document)[1][:2] == ("Prove now", "lumpwise.server.prove")


def test_counts_errors():
    assert status_of(reduced("A -> B @ p\nB -> A @ q"))[:2] == ("error", "2 errors")
