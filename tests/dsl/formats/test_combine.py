import gzip
import zipfile

import pytest

from lumpwise_dsl import limits
from lumpwise_dsl.files import read_bytes, read_file
from lumpwise_dsl.formats import sbml
from tests.dsl.formats.samples import archive_of, model_of

A, B = (sbml.write(model_of(f"{species} -> @ 1")) for species in "AB")
SEDML = '<sedML><listOfModels><model id="m" source="../models/b.xml"/></listOfModels></sedML>'
COMP = 'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true"'
OUTER = f"""<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2" {COMP}>
<model id="outer"><comp:listOfSubmodels><comp:submodel comp:id="sub" comp:modelRef="inner"/></comp:listOfSubmodels>
</model><comp:listOfExternalModelDefinitions><comp:externalModelDefinition comp:id="inner" comp:source="SOURCE"/>
</comp:listOfExternalModelDefinitions></sbml>"""


def with_master(location, files, folder=""):
    manifest = f'<omexManifest><content location="{location}" master="true"/></omexManifest>'
    return archive_of(
        {folder + path: text for path, text in {"manifest.xml": manifest, **files}.items()}, None
    )


OPENED = {
    "two folders down": (with_master("b.xml", {"a.xml": A, "b.xml": B}, "f/g/"), "B"),
    "other case": (with_master("b.xml", {"a.xml": A, "B.XML": B}), "B"),
    "exact case first": (with_master("b.xml", {"b.xml": B, "B.xml": A}), "B"),
    "accent apart": (with_master("\xe9.xml", {"a.xml": A, "e\u0301.xml": B}), "B"),
    "unmarked UTF-8": (
        with_master("\xe9.xml", {"a.xml": A, "@@.xml": B}).replace(b"@@.xml", "\xe9.xml".encode()),
        "B",
    ),
    "missing experiment": (with_master("x.sedml", {"a.xml": A}), "A"),
    "simulated from the web": (
        with_master("x.sedml", {"a.xml": A, "x.sedml": SEDML.replace("..", "https://example.org")}),
        "A",
    ),
    "master": (archive_of({"a.xml": A, "b.xml": B}, ["b.xml"]), "B"),
    "simulated": (archive_of({"a.xml": A, "models/b.xml": B, "run/x.sedml": SEDML}, ["run/x.sedml"]), "B"),
    "only model": (
        archive_of({"a.xml": A, "metadata.xml": "<rdf/>", "plot.png": b"\0", "x.ode": "done"}),
        "A",
    ),
    "zipped by a Mac": (archive_of({"f/a.xml": A, "__MACOSX/f/._a.xml": b"\0"}, None), "A"),
    "gzipped": (gzip.compress(archive_of({"a.lump": "A -> @ 1"}, method=zipfile.ZIP_STORED)), "A"),
    "submodel": (
        archive_of({"o.xml": OUTER.replace("SOURCE", "parts/a.xml"), "parts/a.xml": A}, ["o.xml"]),
        "sub__A",
    ),
}
REFUSED = {
    "lacks `b.xml`": with_master("b.xml", {"a.xml": A}),
    "lacks `../models/b.xml`": with_master("run/x.sedml", {"a.xml": A, "run/x.sedml": SEDML}),
    "singles out none: `a.xml`": archive_of({"a.xml": A, "b.xml": B}),
    "it holds `word/document.xml`": archive_of({"word/document.xml": "<document/>"}, None),
    "no model": archive_of({"../a.xml": A}, None),
    "damaged or cut short": archive_of({"a.xml": A})[:-30],
    "unusual method": archive_of({"a.xml": A}, method=zipfile.ZIP_BZIP2),
    "not well-formed": archive_of({"manifest.xml": "<omexManifest>", "a.xml": A}),
    "XML entity": archive_of({"manifest.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>', "a.xml": A}),
    "(in `m/a.lump`)": archive_of({"m/a.lump": "A -> B"}),
}


def error_of(reading):
    assert reading.model is None
    return " ".join(f"{each.message} {each.hint}" for each in reading.diagnostics)


@pytest.mark.parametrize("case", OPENED)
def test_an_archive_opens_as_its_model(case):
    data, species = OPENED[case]
    assert [each.name for each in read_bytes(data, "model.omex").require_model().species] == [species]


@pytest.mark.parametrize("words", REFUSED)
def test_a_refusal_names_its_cause(words):
    assert words in error_of(read_bytes(REFUSED[words], "model.omex"))


def test_only_what_is_needed_counts_towards_the_size_limit(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10_000)
    assert read_bytes(archive_of({"a.xml": A, "data.csv": "0" * 20_000}), "model.omex").model
    assert "limit of 10,000 bytes" in error_of(
        read_bytes(archive_of({"a.xml": A + " " * 20_000}), "model.omex")
    )


def test_a_submodel_is_not_looked_for_beside_the_archive(tmp_path):
    (tmp_path / "a.xml").write_text(A)
    (tmp_path / "m.omex").write_bytes(archive_of({"o.xml": OUTER.replace("SOURCE", "a.xml")}))
    assert "a.xml" in error_of(read_file(tmp_path / "m.omex"))
