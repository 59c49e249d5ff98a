"""What an Antimony text holds beside its main model, which is all that libAntimony gives."""

import re
from collections import Counter
from collections.abc import Iterator

from lumpwise_dsl.diagnostics import Diagnostic
from lumpwise_dsl.formats.antimony.precheck import Screen

TOP_LEVEL = "__main"

_STRING = re.compile(r'"[^"]*"')
_BLOCK = re.compile(r"\b(model|module|function)\b[\s*]*(\w+)(?:.*?\bend\b|.*)", re.DOTALL)
_CALL = re.compile(r"\b(\w+)\s*\(")
# Units and SBO terms are set with `=` too.
_DYNAMICS = re.compile(r"(?:^|;)(?![ \t]*unit\b|[^;\n]*\bsboTerm\b)[^;\n]*(?:->|=)", re.MULTILINE)


def left_out_modules(code: str, main: str, screen: Screen) -> Iterator[Diagnostic]:
    """`code` is the screened text, and `main` the name of the model that was read."""
    code = _STRING.sub("", code)
    calls = Counter(_CALL.findall(code))
    for block in _BLOCK.finditer(code):
        keyword, module = block.groups()
        if (
            keyword != "function"
            and module != main
            and calls[module] <= _CALL.findall(block[0]).count(module)
        ):
            message = f"the model `{module}` is left out, since the main model does not use it"
            hint = f"to take it in, add a line such as `part: {module}();` to the main model"
            yield Diagnostic("left-out", message, screen.places.get(module), hint, severity="warning")
    if main != TOP_LEVEL and _DYNAMICS.search(_BLOCK.sub("", code)):
        message = f"statements outside the main model `{main}` are left out"
        yield Diagnostic("left-out", message, screen.places.get(main), "move them inside", severity="warning")
