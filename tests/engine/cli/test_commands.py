import json
import os
import re
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from lumpwise.cli import lumpwise
from tests.corpus import EXAMPLES
from tests.engine.models import competing_substrates

COMPETING = EXAMPLES / "competing_substrates.lump"
COMMAND = [sys.executable, "-m", "lumpwise"]


def run(*args):
    return CliRunner().invoke(lumpwise, list(map(str, args)), catch_exceptions=False)


@pytest.fixture
def model(tmp_path):
    def write(content, file="model.lump"):
        (tmp_path / file).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / file

    return write


def test_json():
    data = json.loads(run("reduce", COMPETING, "--json").stdout)
    assert (data["species"], data["dimension"], data["method"]) == (6, 3, "closure")
    assert data["variables"][1] == {
        "name": "y2",
        "form": {"x2": "1/K2", "x3": "1/K3"},
        "derivative": "-a2*y2/(1 + x1/K1 + y2 + y3)",
    }
    assert (data["verification"]["status"], data["verification"]["minimal"]) == ("proved", True)
    assert list(data["seconds"]) == ["read", "reduce", "prove"]


def test_says_which_kind_of_reduction_it_is(model):
    output = run("reduce", model("A -> B @ 1\nobserve A")).stdout
    assert "Dropped, as no observable depends on them: B\nNo species merge" in output


def test_nothing_to_reduce_is_a_success(model):
    result = run("reduce", model("A -> B @ 1\nobserve B"))
    assert (result.exit_code, result.stdout.splitlines()[0]) == (0, "Already minimal: 2 species, proved")


def test_says_how_to_give_an_observable(model):
    result = run("reduce", model("A -> B @ 1"))
    assert (result.exit_code, result.stdout) == (1, "")
    assert "`observe A`" in result.stderr
    assert "--observe A" in result.stderr


def test_the_exported_reduction_is_minimal(tmp_path):
    assert run("reduce", COMPETING, "-o", tmp_path / "small.lump").exit_code == 0
    assert run("reduce", tmp_path / "small.lump").stdout.startswith("Already minimal: 3 species")


@pytest.mark.parametrize(
    ("file", "advice"), [("my-model.m", "my_model.m"), ("2.m", "model_2.m"), ("fine.m", "")]
)
def test_a_matlab_file_needs_a_name_that_can_be_called(tmp_path, file, advice):
    stderr = run("reduce", COMPETING, "-o", tmp_path / file).stderr
    assert "".join(re.findall(r"say to (\S+)", stderr)) == advice


def test_a_reduction_never_replaces_its_source(model):
    path = model(COMPETING.read_text())
    assert run("reduce", path, "-o", path).exit_code == 2
    assert path.read_text() == COMPETING.read_text()


def test_check_goes_on_after_a_bad_file(model):
    result = run("check", model("A -> B @ kk\nx' = = 1"), COMPETING)
    assert result.exit_code == 1
    assert ("model.lump:1:10" in result.stderr, "model.lump:2:" in result.stderr) == (True, True)
    assert result.stdout.endswith("ok, 6 species, 12 parameters, 6 reactions\n")


def test_convert_keeps_the_reduction(tmp_path):
    assert run("convert", EXAMPLES / "epidemic.lump", "-o", tmp_path / "e.xml").exit_code == 0
    assert json.loads(run("reduce", tmp_path / "e.xml", "--json").stdout)["dimension"] == 3


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["reduce", "missing.lump"], "cannot read missing.lump"),
        (["reduce", EXAMPLES], "cannot read"),
        (["reduce", COMPETING, "--observe", "x7"], "x7"),
        (["reduce", COMPETING, "--epsilon", "2"], "epsilon"),
        (["reduce", COMPETING, "--epsilon", "nan"], "epsilon"),
        (["reduce", COMPETING, "-o", "out.docx"], ".lump"),
        (["reduce", COMPETING, "-o", "no/such/folder/out.lump"], "cannot write"),
        (["reduce", COMPETING, COMPETING, "-o", "out.lump"], "one file"),
        (["suggest", COMPETING, "--apply", "99", "-o", "out.lump"], "there are"),
        (["suggest", COMPETING, "--why", "nobody"], "nobody"),
        (["shrink"], "No such command"),
    ],
)
def test_wrong_calls(args, words):
    result = run(*args)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


NESTED = "function f0(x) = x^2 + 1\n" + "".join(
    f"function f{i}(x) = f{i - 1}(f{i - 1}(x))\n" for i in range(1, 40)
)
SQUARED = "let s0 = x + 1\n" + "".join(f"let s{i} = s{i - 1}^9 + 1\n" for i in range(1, 40))
DOUBLED = "let s0 = 3^5000\n" + "".join(f"let s{i} = s{i - 1}*s{i - 1}\n" for i in range(1, 40))
BAD_MODELS = {
    "tower": ("x' = 9^9^9^9", "limit"),
    "exponent": ("x' = 1e999999999", "limit"),
    "power": ("x' = x^99999999", "limit"),
    "brackets": ("x' = " + "(" * 200_000 + "x" + ")" * 200_000, "limit"),
    "recursion": ("function f(a) = f(a)\nx' = f(x)", "f"),
    "nested functions": (NESTED + "x' = f39(x)", "limit"),
    "degree": (SQUARED + "x' = (z + w)/s39\nz' = 1\nw' = 1", "limit"),
    "number": (DOUBLED + "x' = s39", "limit"),
    "zero denominator": ("x' = 1/(x*(1 + x) - x - x^2)", "model.lump:1:"),
    "binary": (bytes(range(256)) * 9, "binary"),
    "empty": ("", "empty"),
}


@pytest.mark.parametrize("case", BAD_MODELS)
def test_bad_models_get_a_message_and_leave_the_output_whole(case, model):
    content, words = BAD_MODELS[case]
    output = model("keep me", "out.lump")
    result = run("reduce", model(content), "--observe", "x", "-o", output)
    assert (result.exit_code, result.stdout, output.read_text()) == (1, "", "keep me")
    assert words in result.stderr
    assert len(result.stderr) < 3000


def test_names_send_no_control_codes(model):
    result = run("reduce", model("`a\x1b[2J`' = 1\nobserve `a\x1b[2J`"))
    assert "\x1b" not in result.stdout + result.stderr


def test_several_files_and_a_bad_one(model):
    files = [COMPETING, model("x' = = 1"), EXAMPLES / "epidemic.lump"]
    result = subprocess.run(
        [*COMMAND, "reduce", "--json", *files], capture_output=True, text=True, check=False
    )
    lines = [json.loads(line) for line in result.stdout.splitlines()]
    assert [line.get("dimension") for line in lines] == [3, None, 3]
    assert (result.returncode, "model.lump:1:" in result.stderr) == (1, True)


def test_a_small_reduction_loads_no_heavy_library():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "reduce", COMPETING],
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "flint" in loaded
    assert loaded.isdisjoint({"sympy", "numpy", "casadi", "libsbml", "matplotlib", "pygls", "rich"})


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_standard_output():
    with open("/dev/full", "w") as full:
        result = subprocess.run(
            [*COMMAND, "reduce", COMPETING], stdout=full, stderr=subprocess.PIPE, text=True, check=False
        )
    assert (result.returncode, result.stderr) == (
        2,
        "error: cannot write the result: No space left on device\n",
    )


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.parametrize("several", [False, True])
def test_ctrl_c_ends_a_long_run(model, several):
    # The warning about `@` is printed once the file is read, just before the long search.
    slow = model(competing_substrates([f"a{i}" for i in range(900)]) + "A -> B @ A\n")
    files = [model("A -> B @ A\nobserve A", "quick.lump"), slow] if several else [slow]
    command = [*COMMAND, "reduce", "--method", "sampling", *files]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        assert "warning" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode in (-signal.SIGINT, 130)
