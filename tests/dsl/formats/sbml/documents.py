"""Small SBML documents for tests."""

from textwrap import dedent

import antimony
import libsbml

from lumpwise_dsl.formats import lump, sbml
from lumpwise_dsl.sources import ReadOptions


def from_antimony(text):
    """SBML that libAntimony wrote, so not by our own writer."""
    antimony.clearPreviousLoads()
    antimony.setRemoveFunctionDefinitions(False)
    assert antimony.loadAntimonyString(dedent(text)) >= 0, antimony.getLastError()
    return antimony.getSBMLString(antimony.getMainModuleName())


def document(body, level=3, version=2, attributes="", model_attributes=""):
    namespace = libsbml.SBMLNamespaces.getSBMLNamespaceURI(level, version)
    return (
        f'<sbml xmlns="{namespace}" level="{level}" version="{version}" {attributes}>\n'
        f"<model {model_attributes}>\n{dedent(body)}\n</model>\n</sbml>"
    )


def math(formula):
    """MathML for a formula in libSBML's syntax, or around MathML."""
    if formula.startswith("<"):
        return f'<math xmlns="http://www.w3.org/1998/Math/MathML">{formula}</math>'
    return libsbml.writeMathMLToString(libsbml.parseL3Formula(formula)).partition("?>")[2]


def defining_y(formula, more=""):
    """A document in which `y` is the formula, and `a`, `b` and `c` are parameters."""
    parameters = "".join(f'<parameter id="{key}" value="2"/>' for key in "abcy")
    rule = f'<assignmentRule variable="y">{math(formula)}</assignmentRule>'
    return document(
        f"{more}<listOfParameters>{parameters}</listOfParameters><listOfRules>{rule}</listOfRules>"
    )


def model_of(text, **options):
    return sbml.read(text, ReadOptions(**options)).require_model()


def statements(model):
    """The lines of the model as `.lump`, with single spaces."""
    return [" ".join(line.split()) for line in lump.write(model).splitlines() if line]


def problems(reading):
    """Most of these documents are too small to have states, and draw a warning for that."""
    return [diagnostic for diagnostic in reading.diagnostics if diagnostic.code != "no-states"]


def only_problem(reading):
    """The one diagnostic's severity and message, and the text that it points at."""
    (diagnostic,) = problems(reading)
    assert (reading.model is None) == (diagnostic.severity == "error")
    return diagnostic.severity, diagnostic.message, reading.text[slice(*diagnostic.span)]
