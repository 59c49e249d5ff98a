import math
import shutil
from importlib import metadata
from importlib.util import find_spec

import psutil
import pytest

import lumpwise
from lumpwise.simulation import simulate
from lumpwise_dsl import limits
from lumpwise_dsl.files import read_bytes
from lumpwise_dsl.formats import bngl
from lumpwise_dsl.sources import ReadOptions
from tests.dsl.formats.samples import BNGL_FILE, archive_of, problems

pytestmark = pytest.mark.skipif(
    not (shutil.which("perl") and find_spec("bionetgen")), reason="Perl or BioNetGen is not installed"
)

POLYMER = """begin seed species
    A(l,r) 1
end seed species
begin reaction rules
    A(r) + A(l) -> A(r!1).A(l!1) 1
end reaction rules
"""
# It has 4,096 species, which keep BioNetGen busy for many seconds.
SLOW = "\n".join(
    [
        f"begin molecule types\nS({','.join(f's{n}~0~1' for n in range(12))})\nend molecule types",
        f"begin seed species\nS({','.join(f's{n}~0' for n in range(12))}) 1\nend seed species",
        "begin reaction rules",
        *(f"S(s{n}~0) -> S(s{n}~1) 1" for n in range(12)),
        "end reaction rules",
    ]
)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LUMPWISE_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("BNGPATH", raising=False)
    return tmp_path / "cache" / "networks"


def error_of(reading):
    (error,) = reading.diagnostics
    assert reading.model is None
    return f"{error.code}: {error.message}; {error.hint}"


def test_rules_reduce_as_their_network_does():
    reading = bngl.read(BNGL_FILE)
    assert problems(reading) == []
    assert {each.note for each in reading.model.species} == {f"S(a~{a},b~{b})" for a in "UP" for b in "UP"}
    reduction = lumpwise.reduce(reading.model)
    assert reduction.dimension == 2
    assert simulate(reduction.model, 1)["Pa"][-1] == pytest.approx(4 * (1 - math.exp(-3)))
    rules = {
        reading.text[slice(*span)][:6] for (kind, _), span in reading.places.items() if kind == "reaction"
    }
    assert rules == {"first:", "S(b~U)"}


@pytest.mark.parametrize(
    ("data", "name"),
    [(BNGL_FILE.encode("utf-16"), "model.txt"), (archive_of({"m.bngl": BNGL_FILE}), "m.omex")],
    ids=["text", "archive"],
)
def test_rules_are_recognised_under_another_name(data, name):
    assert len(read_bytes(data, name).require_model().species) == 4


def test_actions_write_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    actions = f'writeSBML({{prefix=>"{tmp_path}/out"}})\nsetConcentration("S(a~U,b~U)", 9)\n'
    reading = bngl.read(BNGL_FILE + actions)
    assert [code for code, _ in problems(reading)] == ["actions-ignored"]
    assert reading.model.species[0].initial.value == 6
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]


def test_bionetgens_complaint_is_placed_in_the_users_file():
    ((code, text),) = problems(bngl.read("# one\n\n" + BNGL_FILE.replace("<-> S(a~P)", "<-> S(z~P)")))
    assert (code, text[:6]) == ("invalid-bngl", "first:")


def test_a_network_is_generated_once(cache, monkeypatch):
    model = bngl.read(BNGL_FILE).require_model()
    (entry,) = cache.iterdir()
    entry.write_bytes(entry.read_bytes()[:-20])
    assert bngl.read(BNGL_FILE).model == model
    monkeypatch.setenv("PATH", "")
    assert bngl.read(f"# A remark\n{BNGL_FILE}").model == model
    assert error_of(bngl.read(BNGL_FILE.replace("kp 2", "kp 3"))).startswith(
        "missing-perl: BioNetGen needs Perl"
    )


def test_a_cache_that_is_full_or_cannot_be_written_costs_only_time(cache, monkeypatch):
    monkeypatch.setattr(limits, "CACHE_BYTES", 10)
    assert bngl.read(BNGL_FILE).model
    assert list(cache.iterdir()) == []
    cache.rmdir()
    cache.write_text("a file")
    assert bngl.read(BNGL_FILE).model


def test_bngpath_serves_without_the_package(tmp_path, monkeypatch):
    folder = bngl.installation.bionetgen_folder()

    def absent(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "distribution", absent)
    assert "pip install --no-deps bionetgen" in error_of(bngl.read(BNGL_FILE))
    monkeypatch.setenv("BNGPATH", str(tmp_path))
    assert "which BNGPATH names" in error_of(bngl.read(BNGL_FILE))
    monkeypatch.setenv("BNGPATH", str(folder))
    assert bngl.read(BNGL_FILE).model


def test_an_endless_network_is_stopped_with_its_cause():
    assert "chains, and one has 5 molecules of `A`, beyond the limit of 4" in error_of(bngl.read(POLYMER))


def test_the_files_own_bound_lifts_that_limit():
    model = bngl.read(POLYMER + "generate_network({max_stoich=>{A=>7}})").require_model()
    assert (len(model.species), model.caveats) == (7, ())


def test_a_long_chain_that_a_rule_spells_out_is_no_sign_of_an_endless_network():
    chain = ".".join(["A(l,r!1)", *(f"A(l!{n},r!{n + 1})" for n in range(1, 5)), "A(l!5,r)"])
    text = POLYMER.replace("A(r) + A(l) -> A(r!1).A(l!1)", f"A(l,r) -> A(l,r) + {chain}")
    assert len(bngl.read(text).require_model().species) == 2


def test_a_network_that_is_cut_short_says_so_also_from_the_cache():
    for _ in range(2):
        (caveat,) = bngl.read(POLYMER + "generate_network({max_iter=>2})").require_model().caveats
        assert "still growing at max_iter = 2" in caveat


def test_progress_is_reported_and_a_limit_ends_bionetgen(monkeypatch):
    monkeypatch.setattr(limits, "NETWORK_SPECIES", 1)
    before, lines = set(psutil.Process().children()), []
    assert "at the limit of 1 species" in error_of(bngl.read(SLOW, ReadOptions(progress=lines.append)))
    assert lines[0].startswith("Generating the network: ")
    assert set(psutil.Process().children()) <= before
