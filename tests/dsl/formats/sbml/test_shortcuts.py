"""The reader's quick ways give what its general ones do."""

from hypothesis import given, settings
from hypothesis import strategies as st

from lumpwise_dsl.expr.graph import name
from lumpwise_dsl.formats import sbml
from lumpwise_dsl.formats.sbml.arithmetic import ArithmeticReader
from lumpwise_dsl.formats.sbml.elements import Element, parse_document
from lumpwise_dsl.formats.sbml.mathml import applied

DOCUMENT = """<sbml level="2" version="4"><model id="m">
<listOfFunctionDefinitions><functionDefinition id="exp"><math><lambda>
<bvar><ci>x</ci></bvar><apply><plus/><ci>x</ci><cn>3</cn></apply>
</lambda></math></functionDefinition></listOfFunctionDefinitions>
<listOfParameters><parameter id="k" value="1"/><parameter id="q" value="2"/></listOfParameters>
<listOfSpecies><species id="A" initialAmount="1"/></listOfSpecies>
<listOfReactions>
<reaction id="first"><listOfProducts><speciesReference species="A"/></listOfProducts>
<kineticLaw><math><ci>q</ci></math></kineticLaw></reaction>
<reaction id="r"><listOfReactants><speciesReference species="A"/></listOfReactants>
<kineticLaw><math>{}</math>
<listOfParameters><parameter id="k" value="5"/></listOfParameters></kineticLaw></reaction>
</listOfReactions></model></sbml>"""

usual = ["<ci> A </ci>", "<ci>k</ci>", "<ci>q</ci>", "<ci>first</ci>", "<cn>1</cn>", "<cn>-2.5</cn>"]
unusual = [
    "<cn>0.0</cn>",
    "<ci>k_r</ci>",
    "<ci>time</ci>",
    "<cn>x</cn>",
    '<cn type="rational">0<sep/>2</cn>',
    "<pi/>",
]
operators = ["plus", "times", "minus", "divide", "power", "ln", "exp", "root", "max"]
heads = st.sampled_from([*(f"<{tag}/>" for tag in operators), "<ci>exp</ci>", "<ci>k</ci>"])
formulas = st.recursive(
    st.sampled_from(4 * usual + unusual),
    lambda inner: st.builds(
        lambda head, args: f"<apply>{head}{''.join(args)}</apply>", heads, st.lists(inner, max_size=3)
    ),
    max_leaves=7,
)


@settings(max_examples=600)
@given(formulas)
def test_arithmetic_is_read_as_any_formula_is(formula):
    # The wrapper means nothing, and only the general reader knows it.
    quick = sbml.read(DOCUMENT.format(f"{'':11}{formula}"))
    general = sbml.read(DOCUMENT.format(f"<semantics>{formula}</semantics>"))
    assert (quick.model, quick.diagnostics) == (general.model, general.diagnostics)


def test_an_ordinary_law_takes_the_quick_way():
    mentioned = set()
    law = Element("math", children=[applied("times", Element("ci", text="k"), Element("ci", text="A"))])
    assert str(ArithmeticReader({"A", "k"}, {}, mentioned).read(law, {"k": name("k_r")})) == "k_r*A"
    assert mentioned == {"A"}


def test_places_count_characters_however_long_their_bytes_are():
    tags = [f'<species id="s{index}" name="{"aé€𝛼"[index % 4] * index}"/>' for index in range(200)]
    text = f'\ufeff\n<sbml level="3"><model>{"".join(tags)}</model></sbml>'
    assert [text[slice(*each.span)] for each in parse_document(text).child("model").children] == tags
