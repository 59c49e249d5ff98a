import antimony
import numpy as np
import pytest

from lumpwise_dsl.formats import sbml
from lumpwise_dsl.sources import ReadOptions
from tests.dsl.formats.sbml.documents import document, from_antimony, math, model_of, only_problem, statements
from tests.outside_judges import run_symbols

COMP = 'xmlns:comp="http://www.sbml.org/sbml/level3/version1/comp/version1" comp:required="true"'
PART = f"""
    <listOfParameters>
      <parameter id="x" value="1.50" constant="false"/>
      <parameter id="k" name="decay rate" value="0.12345678901234567890" constant="true"/>
    </listOfParameters>
    <listOfRules><rateRule variable="x">
      {math("<apply><times/><cn>-1.0e-1</cn><ci>k</ci><ci>x</ci></apply>")}
    </rateRule></listOfRules>
"""


def submodels(*references):
    items = (f'<comp:submodel comp:id="s{n}" comp:modelRef="{each}"/>' for n, each in enumerate(references))
    return f"<comp:listOfSubmodels>{''.join(items)}</comp:listOfSubmodels>"


def composed(body, **definitions):
    items = "".join(
        f'<comp:modelDefinition id="{k}">{v}</comp:modelDefinition>' for k, v in definitions.items()
    )
    listed = f"<comp:listOfModelDefinitions>{items}</comp:listOfModelDefinitions></sbml>"
    return document(body, attributes=COMP, model_attributes='id="main"').replace("</sbml>", listed)


def referring_to(source):
    external = f'<comp:externalModelDefinition comp:id="other" comp:source="{source}"/>'
    listed = f"<comp:listOfExternalModelDefinitions>{external}</comp:listOfExternalModelDefinitions></sbml>"
    return document(submodels("other"), attributes=COMP).replace("</sbml>", listed)


def test_flattening_keeps_spellings_and_display_names():
    lines = statements(model_of(composed(submodels("part", "part"), part=PART)))
    assert "parameter s1__k = 0.12345678901234567890 # decay rate" in lines
    assert "s1__x' = -1.0e-1*s1__k*s1__x" in lines


def test_replacements_deletions_and_conversion_factors():
    flat = from_antimony("""
        model part()
          species S = 1, P = 0; convert: S => P; k*S*(1 + time); leak: P => ; P; k = 2; x = 1; x' = -x
        end
        model *whole()
          species A = 3; slow = 0.5; many = 3
          one: part(), timeconv = slow, extentconv = many
          two: part()
          one.S is A; two.S is A; delete two.leak
        end
    """)
    exported = sbml.write(model_of(antimony.getCompSBMLString("whole")))
    times = np.linspace(0, 2, 5)
    expected = run_symbols(flat, ["A", "one_P", "two_P", "one_x"], times)
    assert run_symbols(exported, ["A", "one__P", "two__P", "one__x"], times) == pytest.approx(
        expected, rel=1e-6
    )


def test_an_obstacle_in_a_submodel_is_shown_in_its_definition():
    algebraic = f"<listOfRules><algebraicRule>{math('1')}</algebraicRule></listOfRules>"
    _, message, place = only_problem(sbml.read(composed(submodels("part"), part=algebraic)))
    assert (message, place) == ("algebraic rules are not supported: 1 in this model", "<algebraicRule>")


def test_external_models_come_from_the_folder_and_below(tmp_path):
    (tmp_path / "my parts").mkdir()
    (tmp_path / "my parts" / "middle.xml").write_text(referring_to("file:part.xml"))
    (tmp_path / "my parts" / "part.xml").write_text(document(PART, version=1), encoding="utf-16")
    model = model_of(referring_to("my%20parts/middle.xml"), folder=tmp_path)
    assert [species.name for species in model.species] == ["s0__s0__x"]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("../outside.xml", "outside the model's folder"),
        ("{outside}", "outside the model's folder"),
        ("link.xml", "outside the model's folder"),
        ("urn:example:part", "only local files"),
        ("absent.xml", "no such file"),
        ("itself.xml", "contains itself"),
    ],
)
def test_external_models_that_are_refused(tmp_path, source, words):
    outside, folder = tmp_path / "outside.xml", tmp_path / "models"
    outside.write_text(document(PART))
    folder.mkdir()
    (folder / "link.xml").symlink_to(outside)
    (folder / "itself.xml").write_text(referring_to("itself.xml"))
    reading = sbml.read(referring_to(source.format(outside=outside)), ReadOptions(folder=folder))
    _, message, place = only_problem(reading)
    assert words in message
    assert place.startswith("<comp:externalModelDefinition")


def test_submodels_that_double_are_refused_before_they_are_made():
    doubling = {f"m{n + 1}": submodels(f"m{n}", f"m{n}") for n in range(40)}
    _, message, _ = only_problem(sbml.read(composed(submodels("m40"), m0=PART, **doubling)))
    assert "the size of the flattened model is beyond the limit" in message


def test_a_reference_to_nothing_is_explained():
    deletion = '<comp:listOfDeletions><comp:deletion comp:idRef="absent"/></comp:listOfDeletions>'
    body = submodels("part").replace("/>", f">{deletion}</comp:submodel>")
    (diagnostic,) = sbml.read(composed(body, part=PART)).diagnostics
    assert "absent" in diagnostic.hint


def test_a_crash_in_libsbml_is_an_error(monkeypatch, tmp_path):
    (tmp_path / "libsbml.py").write_text("import os; os.abort()")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (diagnostic,) = sbml.read(composed(submodels("part"), part=PART)).diagnostics
    assert "the libsbml package crashed" in diagnostic.hint
