"""docs/diagnostics.md lists exactly the codes that the source can give."""

import ast
import re

from tests.corpus import ROOT

# Whatever makes a diagnostic takes the code first.
MAKERS = {"Diagnostic", "model_error", "error", "warning", "report", "Interrupted", "_finding", "_fates"}


def codes_in_source():
    for path in (path for top in ("dsl", "engine", "server") for path in (ROOT / top).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            code = None
            if isinstance(node, ast.Call) and node.args:
                maker = getattr(node.func, "attr", getattr(node.func, "id", ""))
                code = node.args[0] if maker in MAKERS else None
            elif isinstance(node, ast.Assign) and getattr(node.targets[0], "id", "") == "_CODE":
                code = node.value
            if isinstance(code, ast.Constant) and re.fullmatch(r"[a-z]+(-[a-z]+)*", str(code.value)):
                yield code.value


def test_every_code_is_listed_once():
    listed = re.findall(r"^\| `([a-z-]+)` \|", (ROOT / "docs" / "diagnostics.md").read_text("utf-8"), re.M)
    assert sorted(listed) == sorted(set(codes_in_source()))
