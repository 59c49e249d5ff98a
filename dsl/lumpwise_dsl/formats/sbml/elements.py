"""An SBML file as an XML tree whose elements know their place in the text.

libSBML's reader keeps neither places nor the spelling of numbers, rounds to doubles, and recurses without
bound, so files are read with expat. Entities are refused, so nothing is fetched or expanded.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from xml.parsers import expat

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span
from lumpwise_dsl.formats.sbml.verbatim import XHTML, Prefixes

CORE = "http://www.sbml.org/sbml/level3/version2/core"
MATHML = "http://www.w3.org/1998/Math/MathML"
NUMERIC_ATTRIBUTES = ("value", "size", "initialAmount", "initialConcentration", "stoichiometry")
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

# From <sbml> down to a formula's <math>, with room for the operator and operands at the bottom.
_FRAME_DEPTH = 20
_START_TAG = re.compile(r"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_NOT_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
)


@dataclass(slots=True, eq=False)
class Element:
    """`tag` has no prefix. Nor has an attribute's name, unless its namespace differs from the element's:
    then it is `namespace name`. `text` is the element's own, with a space where a child stood. `xml` is the whole
    element, for one at the top of notes or of an annotation.
    """

    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element"] = field(default_factory=list)
    text: str = ""
    namespace: str = ""
    span: Span | None = None
    xml: str = ""

    def get(self, attribute: str, default: str = "") -> str:
        return self.attributes.get(attribute, default).strip()

    def is_true(self, attribute: str, default: bool = False) -> bool:
        value = self.get(attribute).lower()
        if value not in ("", "true", "false", "1", "0"):
            raise self.error("invalid-sbml", f'`{attribute}` must be "true" or "false", not "{value}"')
        return value in ("true", "1") if value else default

    def child(self, tag: str) -> "Element | None":
        return next((child for child in self.children if child.tag == tag), None)

    def parts(self) -> list["Element"]:
        """The children, without the documentation that any SBML element may have."""
        return [child for child in self.children if child.tag not in ("notes", "annotation")]

    def listed(self, tag: str) -> list["Element"]:
        """The items of a list such as `listOfSpecies`."""
        return [item for child in self.children if child.tag == tag for item in child.parts()]

    def descendants(self, skip: tuple[str, ...] = ()) -> Iterator["Element"]:
        """This element and all inside it, in the order of the text, but for the tags in `skip`."""
        stack = [self]
        while stack:
            element = stack.pop()
            yield element
            if element.children:
                stack.extend([child for child in reversed(element.children) if child.tag not in skip])

    def error(self, code: str, message: str, hint: str = "") -> ModelError:
        return ModelError([Diagnostic(code, message, self.span, hint)])

    def beyond(self, what: str, limit: int, unit: str = "") -> ModelError:
        return limits.exceeded(what, limit, unit, self.span)

    def warning(self, code: str, message: str, hint: str = "") -> Diagnostic:
        return Diagnostic(code, message, self.span, hint, severity="warning")


def parse_document(text: str) -> Element:
    """The `<sbml>` element, which has a level and a `<model>`. RDF metadata is left empty."""
    root = _TreeBuilder(text).build()
    if root.tag != "sbml":
        raise root.error("not-a-model", f"this XML is not SBML: it begins with <{root.tag}>, not <sbml>")
    if root.get("level") not in ("1", "2", "3"):
        raise root.error("invalid-sbml", f'SBML levels 1 to 3 are read, but `level` is "{root.get("level")}"')
    if root.child("model") is None:
        raise root.error("invalid-sbml", "this SBML file holds no <model>")
    return root


def verbatim(xml: str) -> Element:
    """What `format_xml` writes as it is."""
    return Element("", xml=xml)


def format_xml(root: Element, prefixes: Mapping[str, str] | None = None) -> str:
    """A document. Namespaces are declared by `xmlns` attributes; those in `prefixes` are written so."""
    prefixes = prefixes or {}
    lines = ['<?xml version="1.0" encoding="UTF-8"?>']
    stack: list[tuple[Element | str, int]] = [(root, 0)]
    while stack:
        element, depth = stack.pop()
        indent = "  " * min(depth, 30)
        if isinstance(element, str):
            lines.append(f"{indent}</{element}>")
            continue
        if not element.tag:
            lines.append(indent + element.xml)
            continue
        tag = prefixes.get(element.namespace, "") + element.tag
        opening = tag + "".join(f' {key}="{_escape(value)}"' for key, value in element.attributes.items())
        if element.tag == "cn":
            lines.append(f"{indent}<{opening}>{'<sep/>'.join(map(_escape, element.text.split()))}</{tag}>")
        elif element.children:
            lines.append(f"{indent}<{opening}>")
            stack.append((tag, depth))
            stack.extend((child, depth + 1) for child in reversed(element.children))
        elif element.text:
            lines.append(f"{indent}<{opening}>{_escape(element.text)}</{tag}>")
        else:
            lines.append(f"{indent}<{opening}/>")
    return "\n".join(lines) + "\n"


def _escape(text: str) -> str:
    if text.isascii() and text.isidentifier():
        return text
    return _NOT_IN_XML.sub("\ufffd", text).translate(_ESCAPES)


class _TreeBuilder:
    def __init__(self, text: str) -> None:
        self._text = text
        # Blank lines before the XML declaration are illegal, but common in pasted files.
        self._offset = len(text) - len(text.lstrip("\ufeff \t\r\n"))
        self._bytes = text[self._offset :].encode("utf-8", "replace")
        self._byte = self._count = self._ignored_depth = 0
        self._open = [Element("")]
        self._texts: list[list[str]] = [[]]
        self._parser = parser = expat.ParserCreate("utf-8", " ")
        parser.buffer_text = True
        # Defaults from a DTD would let a small file give every element a huge attribute.
        parser.specified_attributes = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = lambda text: self._texts[-1].append(text)
        self._prefixes = Prefixes()
        # The depth of the outermost notes or annotation that is open.
        self._documentation = 0
        parser.StartNamespaceDeclHandler = self._prefixes.declare
        parser.EndNamespaceDeclHandler = self._prefixes.withdraw
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def build(self) -> Element:
        try:
            self._parser.Parse(self._bytes, True)
        except expat.ExpatError as error:
            start = self._position(max(self._parser.ErrorByteIndex, self._byte))
            cut_short = len(self._open) > 1 and ">" not in self._text[start:]
            hint = "the file ends too early: was its download or copy cut short?" if cut_short else ""
            message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            span = Span(start, min(start + 1, len(self._text)))
            raise ModelError([Diagnostic("invalid-xml", message, span, hint)]) from None
        return self._open[0].children[0]

    def _position(self, byte: int) -> int:
        """The offset in the text of a byte at or after the last one asked for."""
        passed = self._bytes[self._byte : byte]
        self._offset += len(passed if passed.isascii() else passed.decode("utf-8", "ignore"))
        self._byte = byte
        return self._offset

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        if self._ignored_depth:
            self._ignored_depth += 1
            if self._ignored_depth > limits.NESTING:
                raise self._beyond("the nesting of XML elements", limits.NESTING, "levels")
            return
        if len(self._open) > limits.NESTING + _FRAME_DEPTH:
            raise self._beyond("the nesting of XML elements", limits.NESTING, "levels")
        self._count += 1
        if self._count > limits.XML_ELEMENTS:
            raise self._beyond("the number of XML elements", limits.XML_ELEMENTS)
        namespace, _, tag = qualified.rpartition(" ")
        if attributes and " " in "".join(attributes):
            attributes = {key.removeprefix(namespace + " "): value for key, value in attributes.items()}
        element = Element(tag, attributes, [], "", namespace, self._tag_span())
        self._open[-1].children.append(element)
        self._texts[-1].append(" ")
        self._open.append(element)
        self._texts.append([])
        self._ignored_depth = int(namespace == RDF)
        if not self._documentation and tag in ("notes", "annotation"):
            self._documentation = len(self._open)

    def _end(self, _: str) -> None:
        if self._ignored_depth:
            self._ignored_depth -= 1
        if not self._ignored_depth:
            if self._documentation:
                self._end_documentation()
            self._open.pop().text = "".join(self._texts.pop()).strip()

    def _end_documentation(self) -> None:
        depth, element = len(self._open) - self._documentation, self._open[-1]
        if depth == 0:
            self._documentation = 0
        elif element.span and (depth == 1 or (depth == 2 and element.tag == "body")):
            start_tag, rest = self._text[slice(*element.span)], ""
            if not start_tag.endswith("/>"):
                end = self._text.index(">", self._position(self._parser.CurrentByteIndex))
                rest = self._text[element.span.end : end + 1]
            in_notes = self._open[self._documentation - 1].tag == "notes"
            element.xml = self._prefixes.standalone(start_tag, rest, XHTML if in_notes else element.namespace)

    def _tag_span(self) -> Span:
        start = self._position(self._parser.CurrentByteIndex)
        tag = _START_TAG.match(self._text, start)
        return Span(start, tag.end() if tag else start + 1)

    def _beyond(self, what: str, limit: int, unit: str = "") -> ModelError:
        return limits.exceeded(what, limit, unit, self._tag_span())

    def _refuse_entity(self, entity: str, *_: object) -> None:
        message = f"the XML entity `{entity}` is not read: SBML has no use for entities"
        hint = "write its text in place, and remove the <!DOCTYPE ...> declaration"
        raise ModelError([Diagnostic("xml-entity", message, self._tag_span(), hint)])
