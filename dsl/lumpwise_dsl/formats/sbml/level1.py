"""Rewriting a Level 1 model in the terms of later levels: ids, rules, and MathML for text formulas."""

from lark import Lark, Token, Transformer, UnexpectedInput

from lumpwise_dsl import limits
from lumpwise_dsl.formats.sbml.elements import Element
from lumpwise_dsl.formats.sbml.mathml import CONSTANTS, OPERATORS, SYMBOLS, applied, piecewise_of

# Unlike in mathematics, `-x^2` is `(-x)^2` here, and `^` groups to the left.
_GRAMMAR = r"""
?start: sum
?sum: product | sum "+" product -> plus | sum "-" product -> minus
?product: power | product "*" power -> times | product "/" power -> divide
?power: signed | power "^" signed -> power
?signed: atom | "-" signed -> minus | "+" signed
?atom: NUMBER -> cn | NAME -> ci | NAME "(" (sum ("," sum)*)? ")" -> function | "(" sum ")"
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?/
NAME: /[A-Za-z_][A-Za-z0-9_]*/
%ignore /\s+/
"""
_FUNCTIONS = {"log": "ln", "log10": "log", "pow": "power", "sqrt": "root", "ceil": "ceiling"}
_RULE_TARGETS = {
    "speciesConcentrationRule": "species",
    "specieConcentrationRule": "species",
    "compartmentVolumeRule": "compartment",
    "parameterRule": "name",
}
_TAGS = {"specie": "species", "specieReference": "speciesReference"}
_NAMED = ("model", "compartment", "species", "parameter", "reaction")


def upgrade_level1(model: Element) -> None:
    """Change the elements in place. Each formula's parts get the place of the element that holds it."""
    elements = list(model.descendants(skip=("notes", "annotation")))
    for element in elements:
        attributes = element.attributes
        element.tag = _TAGS.get(element.tag, element.tag)
        if "specie" in attributes:
            attributes["species"] = attributes.pop("specie")
        if element.tag in _NAMED and "name" in attributes:
            attributes["id"] = attributes.pop("name")
        if element.tag == "compartment":
            attributes["size"] = attributes.pop("volume", "1")
        if element.tag in _RULE_TARGETS:
            attributes["variable"] = attributes.pop(_RULE_TARGETS[element.tag], "")
            element.tag = "rateRule" if element.get("type") == "rate" else "assignmentRule"
    declared = {element.get("id") for element in elements}
    parser = Lark(_GRAMMAR, parser="lalr", transformer=_ToMathml(declared))
    for element in elements:
        if formula := element.get("formula"):
            try:
                top = parser.parse(formula)
            except UnexpectedInput as error:
                rest = formula[error.pos_in_stream or 0 :][:30]
                raise element.error("invalid-sbml", f"this formula cannot be read, at `{rest}`") from None
            assert isinstance(top, Element)
            element.children.append(_placed(Element("math", children=[top]), element))


def _placed(math: Element, owner: Element) -> Element:
    level = [math]
    for _ in range(limits.NESTING + 3):
        for part in level:
            part.span = owner.span
        level = [child for part in level for child in part.children]
        if not level:
            return math
    raise owner.beyond("the nesting of a formula", limits.NESTING, "levels")


class _ToMathml(Transformer[Token, Element]):
    def __init__(self, declared: set[str]) -> None:
        super().__init__()
        self._declared = declared

    def plus(self, operands: list[Element]) -> Element:
        return _extend("plus", *operands)

    def minus(self, operands: list[Element]) -> Element:
        negated = applied("minus", operands[-1])
        return _extend("plus", operands[0], negated) if len(operands) == 2 else negated

    def times(self, operands: list[Element]) -> Element:
        return _extend("times", *operands)

    def divide(self, operands: list[Element]) -> Element:
        return _extend("times", operands[0], applied("divide", Element("cn", text="1"), operands[1]))

    def power(self, operands: list[Element]) -> Element:
        return applied("power", *operands)

    def cn(self, tokens: list[Token]) -> Element:
        return Element("cn", text=str(tokens[0]))

    def ci(self, tokens: list[Token]) -> Element:
        text, word = str(tokens[0]), tokens[0].lower()
        word = {"inf": "infinity", "nan": "notanumber"}.get(word, word)
        if text not in self._declared and word == "time":
            return Element("csymbol", {"definitionURL": SYMBOLS + "time"})
        return Element(word) if text not in self._declared and word in CONSTANTS else Element("ci", text=text)

    def function(self, parts: list[Token | Element]) -> Element:
        word, operands = str(parts[0]).lower(), [part for part in parts if isinstance(part, Element)]
        if word == "sqr":
            return applied("power", *operands, Element("cn", text="2"))
        if word == "piecewise":
            return piecewise_of(operands)
        inverse = f"arc{word[1:]}" if word.startswith("a") else ""
        if word == "log" and len(operands) == 2:
            return applied("log", *operands)
        return applied(inverse if inverse in OPERATORS else _FUNCTIONS.get(word, word), *operands)


def _extend(operator: str, left: Element, right: Element) -> Element:
    """A long sum or product stays one element."""
    if left.tag == "apply" and left.children[0].tag == operator:
        left.children.append(right)
        return left
    return applied(operator, left, right)
