"""An SBML file as an XML tree whose elements know their place in the text.

libSBML's reader keeps neither places nor the spelling of numbers, rounds to doubles, and recurses without
bound, so files are read with expat. Entities are refused, so nothing is fetched or expanded.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from xml.parsers import expat

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, ModelError, Span
from lumpwise_dsl.formats.sbml.markup import Markup
from lumpwise_dsl.formats.sbml.verbatim import XHTML, Prefixes
from lumpwise_dsl.memo import Memo

CORE = "http://www.sbml.org/sbml/level3/version2/core"
MATHML = "http://www.w3.org/1998/Math/MathML"
NUMERIC_ATTRIBUTES = ("value", "size", "initialAmount", "initialConcentration", "stoichiometry")
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

# From <sbml> down to a formula's <math>, with room for the operator and operands at the bottom.
_FRAME_DEPTH = 20
_DOCUMENTATION = ("notes", "annotation")
_NOT_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
)


@dataclass(slots=True, eq=False)
class Element:
    """`tag` has no prefix. Nor has an attribute's name, unless its namespace differs from the element's:
    then it is `namespace name`. `text` is the element's own, with a space where a child stood; it is read only in
    documentation and in MathML's names and numbers. `xml` is the whole element, for one at the top of notes or of an
    annotation.
    """

    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element"] = field(default_factory=list)
    text: str = ""
    namespace: str = ""
    xml: str = ""
    # Few spans are ever asked for, so an element that was read has only the byte of `markup` at which it starts.
    place: int | Span | None = None
    markup: Markup | None = None

    @property
    def span(self) -> Span | None:
        """That of the start tag."""
        if isinstance(self.place, int):
            return self.markup.tag_span(self.place) if self.markup else None
        return self.place

    @span.setter
    def span(self, span: Span | None) -> None:
        self.place = span

    def get(self, attribute: str, default: str = "") -> str:
        return self.attributes.get(attribute, default).strip()

    def is_true(self, attribute: str, default: bool = False) -> bool:
        value = self.get(attribute).lower()
        if value not in ("", "true", "false", "1", "0"):
            raise self.error("invalid-sbml", f'`{attribute}` must be "true" or "false", not "{value}"')
        return value in ("true", "1") if value else default

    def child(self, tag: str) -> "Element | None":
        for child in self.children:
            if child.tag == tag:
                return child
        return None

    def parts(self) -> list["Element"]:
        """The children, without the documentation that any SBML element may have."""
        return [child for child in self.children if child.tag not in _DOCUMENTATION]

    def listed(self, tag: str) -> list["Element"]:
        """The items of a list such as `listOfSpecies`."""
        items: list[Element] = []
        for child in self.children:
            if child.tag == tag:
                items += child.parts()
        return items

    def descendants(self, skip: tuple[str, ...] = ()) -> list["Element"]:
        """This element and all inside it, in the order of the text, but for the tags in `skip`."""
        found, stack = [self], self.children[::-1]
        while stack:
            element = stack.pop()
            if element.tag not in skip:
                found.append(element)
                if element.children:
                    stack += element.children[::-1]
        return found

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
    """`_start` and `_end` run for each element, and take a third of the time of reading a model."""

    def __init__(self, text: str) -> None:
        self._markup = Markup(text)
        self._count = self._ignored_depth = 0
        self._open = [Element("")]
        # The texts of the open elements whose text is read, and where those of each begin.
        self._texts: list[str] = []
        self._marks: list[int] = []
        self._names = Memo(_split_name)
        self._parser = parser = expat.ParserCreate("utf-8", " ")
        parser.buffer_text = True
        # Defaults from a DTD would let a small file give every element a huge attribute.
        parser.specified_attributes = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        self._prefixes = Prefixes()
        # The depth of the outermost notes or annotation that is open.
        self._documentation = 0
        parser.StartNamespaceDeclHandler = self._prefixes.declare
        parser.EndNamespaceDeclHandler = self._prefixes.withdraw
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    def build(self) -> Element:
        text = self._markup.text
        try:
            self._parser.Parse(self._markup.data, True)
        except expat.ExpatError as error:
            start = self._markup.offset(max(self._parser.ErrorByteIndex, 0))
            cut_short = len(self._open) > 1 and ">" not in text[start:]
            hint = "the file ends too early: was its download or copy cut short?" if cut_short else ""
            message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            span = Span(start, min(start + 1, len(text)))
            raise ModelError([Diagnostic("invalid-xml", message, span, hint)]) from None
        return self._open[0].children.pop()

    def _start(self, qualified: str, attributes: dict[str, str]) -> None:
        opened = self._open
        if len(opened) > limits.NESTING + _FRAME_DEPTH:
            raise self._beyond("the nesting of XML elements", limits.NESTING, "levels")
        self._count += 1
        if self._count > limits.XML_ELEMENTS:
            raise self._beyond("the number of XML elements", limits.XML_ELEMENTS)
        namespace, tag, has_text = self._names[qualified]
        if attributes and " " in "".join(attributes):
            attributes = {key.removeprefix(namespace + " "): value for key, value in attributes.items()}
        # Without the call of `__init__`.
        element = object.__new__(Element)
        element.tag = tag
        element.attributes = attributes
        element.children = []
        element.namespace = namespace
        element.text = element.xml = ""
        element.place = self._parser.CurrentByteIndex
        element.markup = self._markup
        opened[-1].children.append(element)
        opened.append(element)
        if has_text and not self._marks:
            self._parser.CharacterDataHandler = self._texts.append
        if has_text or self._marks:
            self._marks.append(len(self._texts))
            if not self._documentation and tag in _DOCUMENTATION:
                self._documentation = len(opened)
            if namespace == RDF:
                self._ignored_depth = 1
                self._parser.StartElementHandler = self._start_ignored
                self._parser.EndElementHandler = self._end_ignored

    def _end(self, _: str) -> None:
        marks = self._marks
        if not marks:
            self._open.pop()
            return
        if self._documentation:
            self._end_documentation()
        texts, mark = self._texts, marks.pop()
        self._open.pop().text = "".join(texts[mark:]).strip()
        if marks:
            texts[mark:] = " "
        else:
            texts.clear()
            self._parser.CharacterDataHandler = None

    def _start_ignored(self, _: str, __: object) -> None:
        self._ignored_depth += 1
        if self._ignored_depth > limits.NESTING:
            raise self._beyond("the nesting of XML elements", limits.NESTING, "levels")

    def _end_ignored(self, qualified: str) -> None:
        self._ignored_depth -= 1
        if not self._ignored_depth:
            self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
            self._end(qualified)

    def _end_documentation(self) -> None:
        depth, element = len(self._open) - self._documentation, self._open[-1]
        if depth == 0:
            self._documentation = 0
        elif isinstance(element.place, int) and (depth == 1 or (depth == 2 and element.tag == "body")):
            start_tag, rest = self._markup.element(element.place, self._parser.CurrentByteIndex)
            in_notes = self._open[self._documentation - 1].tag == "notes"
            element.xml = self._prefixes.standalone(start_tag, rest, XHTML if in_notes else element.namespace)

    def _tag_span(self) -> Span:
        return self._markup.tag_span(self._parser.CurrentByteIndex)

    def _beyond(self, what: str, limit: int, unit: str = "") -> ModelError:
        return limits.exceeded(what, limit, unit, self._tag_span())

    def _refuse_entity(self, entity: str, *_: object) -> None:
        message = f"the XML entity `{entity}` is not read: SBML has no use for entities"
        hint = "write its text in place, and remove the <!DOCTYPE ...> declaration"
        raise ModelError([Diagnostic("xml-entity", message, self._tag_span(), hint)])


def _split_name(qualified: str) -> tuple[str, str, bool]:
    """The namespace, the tag, and whether the text is read."""
    namespace, _, tag = qualified.rpartition(" ")
    return namespace, tag, namespace == RDF or tag in (*_DOCUMENTATION, "ci", "cn", "csymbol")
