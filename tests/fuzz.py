"""Coverage-guided fuzzing of our own parsers: `python -m tests.fuzz [TARGET] [FLAG]...`. The targets are in SEEDS.

It needs `pip install atheris`. Flags are libFuzzer's; with none, each target runs for a minute. An input that
fails is saved in the temporary folder that is printed; give its path after the target's name to run it again.
"""

import random
import re
import subprocess
import sys
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["lumpwise_dsl", "lumpwise.verification", "lumpwise.output.header"]):
    import lumpwise
    from lumpwise.output.export import render
    from lumpwise.output.header import header_of
    from lumpwise.verification.claims import claimed_original, verify_models
    from lumpwise_dsl.diagnostics import ModelError
    from lumpwise_dsl.diagnostics.terminal import render_diagnostics
    from lumpwise_dsl.files import read_bytes, read_text
    from lumpwise_dsl.formats import (  # noqa: F401
        bionetgen,
        combine,
        erode,
        latex,
        lump,
        matlab,
        python,
    )
    from lumpwise_dsl.formats.bionetgen.blocks import code_of
    from lumpwise_dsl.formats.bngl.screen import screen
    from lumpwise_dsl.formats.common.decoder import decode
    from lumpwise_dsl.formats.common.source import Source
    from lumpwise_dsl.formats.detection import recognise
    from lumpwise_dsl.model.dynamics import derivatives
    from lumpwise_dsl.model.table import ReactionTable
    from lumpwise_dsl.model.validation import validate
    from lumpwise_dsl.sources import ReadOptions

from tests.corpus import EXAMPLES
from tests.dsl.formats import samples

WORDS = [
    "->", "<->", " @ ", " rate ", "' = ", "parameter ", "species ", "fixed ", "let ", "function ", "observe ",
    "compartment ", " in ", "option ", "time", "pi", "mm(", "hill(", "piecewise(", "min(", "if(", " and ", "not ",
    "begin ", "end ", "ODE", "partition", "views", "d(A) = ", "arbitrary ", "Hill ", "Sat ", "MM ", "/*", "*/", "//",
    "event ", " when ", " after ", ", priority ", ", not persistent", ", not at start", ", values from trigger", ": ",
    "alias ", '"', " id ", "tolerance = ", "until = ", "vary = ", "protect = ", "fewer_parameters = ", "%", ";", ":=",
    "setOption(", "generate_network({", "max_stoich=>{", "max_iter=>", "FunctionProduct(", "\nend parameters\n", "\x0c",
    "\n==", "../", "%2e", ".sedml", ".xml", "master=",
    "\n#   ", " (conserved)", "\n# Observables:", "\n# New parameters:", "\n# Assumed positive:", "\n# Ids in SBML:",
    "\n# It holds for the declared parameter values only.", "\n# Parameters are taken as variables that do not change.",
    "^", "**", "/0", "1e400", "9^9", "&&", "<=", "`", "→", "−", "α", "\r\n", "\\\n",
]  # fmt: skip
VALUES = [
    "0", "00", "1", "1.0", ".5", "1e400", "1e-400", "time", "pi", "mm", "rate", "end", "_", "α", "(-{a})", "({a}-{a})",
    "{a}/{b}", "{a}^{b}", "{a}^-{b}", "{a} + {b}", "0*{a}", "{a}({b})", "{a}()", "max({a})", "sqrt({a})", "({a} < {b})",
    "piecewise({a}, {b})", "not({a})", "hill({a}, {b}, 1, 2)",
]  # fmt: skip
EVENTS_AND_OPTIONS = """parameter k = 1
A -> B @ k
event e when A < 0.5 after k, priority 2, values from trigger, not persistent, not at start: A = B, k = 2*k
alias A "Glucose ""6"" phosphate" id species_1, k id p2
observe share = A/(A + B)
option tolerance = 5%
option until = 10
option vary = 0.1
option protect = A
option fewer_parameters = true
"""
OWN_ACTION = re.compile(
    r"setOption\('\w+','[\w.+-]+'\)|generate_network\(\{max_iter=>\d+,max_agg=>\d+,max_stoich=>\{('\w+'=>\d+,?)*\}\}\)"
)
RULE_ACTIONS = """setOption("NumberPerQuantityUnit", 6.022e23)
generate_network({max_iter=>3, max_agg=>4, max_stoich=>{S=>2}})
parameter a 1
begin actions
simulate({})
end actions
"""
ARCHIVE = """
==manifest.xml
<omexManifest><content location="./run/x.sedml" format="sed-ml" master="true"/></omexManifest>
==run/x.sedml
<sedML><model source="../m/a.lump"/></sedML>
==m/a.lump
A -> B @ 1  # import "b.lump" source="c/d.lump"
==m/b.lump
x' = 1
==m/c/d.lump
==other.xml
<rdf/>
"""


def main(arguments):
    if not arguments or arguments[0] not in SEEDS:
        runs = [
            subprocess.run([sys.executable, "-m", "tests.fuzz", key, *arguments], check=False)
            for key in SEEDS
        ]
        sys.exit(max(run.returncode != 0 for run in runs))
    key, *flags = arguments
    folder = Path(tempfile.mkdtemp(prefix=f"lumpwise-fuzz-{key}-"))
    print(f"Inputs and findings are in {folder}", file=sys.stderr)
    (inputs := folder / "inputs").mkdir()
    for index, seed in enumerate(SEEDS[key]):
        (inputs / str(index)).write_bytes(seed if isinstance(seed, bytes) else seed.encode())
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in WORDS)
    (folder / "words").write_text("".join(f'"{word}"\n' for word in escaped))
    defaults = ["-max_total_time=60", "-max_len=2000", "-timeout=10", f"-dict={folder}/words"]
    places = [
        f"-artifact_prefix={folder}/",
        *([] if any(flag[0] != "-" for flag in flags) else [str(inputs)]),
    ]
    others = {
        "bytes": check_bytes,
        "bngl": check_screening,
        "omex": check_archive,
        "zip": check_zip,
        "header": check_header,
    }
    target = others.get(key, lambda data: check_text(data.decode(errors="replace"), key))
    atheris.Setup([sys.argv[0], *defaults, *flags, *places], target, custom_mutator=mutate)
    atheris.Fuzz()


def mutate(data, most, seed):
    """Mostly whole words and lines: a changed byte seldom gets past the parser to the checks behind it."""
    chance = random.Random(seed)
    way = chance.randrange(5)
    pieces = data.splitlines(keepends=True) if way == 0 else re.split(rb"([\w.]+)", data)
    if way == 1 or len(pieces) < 3:
        return atheris.Mutate(data, most)
    if way == 0:
        pieces[chance.randrange(len(pieces))] = chance.choice([b"", chance.choice(pieces)])
    else:
        word, other = chance.choice(pieces[1::2]), chance.choice(pieces[1::2])
        new = word if way == 2 else chance.choice(VALUES).format(a="\0", b="\1").encode()
        pieces[chance.randrange(1, len(pieces), 2)] = new.replace(b"\0", word).replace(b"\1", other)
    return b"".join(pieces)[:most]


def check_bytes(data):
    with suppress(ModelError):
        recognise(decode(data))


def check_screening(data):
    """BioNetGen is not run. Read as it reads them, the lines outside blocks are only those that we write."""
    text = data.decode(errors="replace")
    rules = screen(source := Source(text, code_of(text)))
    assert all(0 <= d.span.start <= d.span.end <= len(text) for d in source.diagnostics)
    if source.errors:
        return
    block = ""
    for line in rules.text().splitlines():
        assert line.isascii() and line.isprintable() and not re.search(r"[#\\;`]", line), line
        if block:
            assert line == f"end {block}" or not re.match(r"\s*(begin|end)\s|\s*0?$", line), line
            block = "" if line == f"end {block}" else block
        elif line.startswith("begin "):
            block = line.removeprefix("begin ")
            assert re.fullmatch("[a-z ]+", block) and block not in ("actions", "protocol")
        else:
            assert OWN_ACTION.fullmatch(line), line
    assert not block


def check_archive(data):
    """A sound zip of the files in `data`, each of which begins with `==` and its path on a line."""
    files = (part.partition(b"\n") for part in data.split(b"\n==")[1:])
    named = {path.decode(errors="replace").lstrip("\0") or "x": content for path, _, content in files}
    check_zip(samples.archive_of(named, None))


def check_zip(data):
    reading = read_bytes(data, "fuzzed.omex")
    assert (reading.model is None) == any(d.severity == "error" for d in reading.diagnostics)
    render_diagnostics(reading.diagnostics, reading.text, "fuzzed")


def check_header(data):
    """A reduced file gets a judgement or a clear error. None is proved that is smaller than the proved minimum."""
    reduced = read_text(data.decode(errors="replace"), "lump").model
    if not (reduced and (header := header_of(reduced)) and header.source in ORIGINALS):
        return
    with suppress(ModelError):
        judgement = verify_models(ORIGINALS[header.source], reduced, 2)
        assert str(judgement)
        if judgement and not (header.totals or header.parameters or header.ids):
            least = lumpwise.reduce(claimed_original(ORIGINALS[header.source], header))
            declared = len(reduced.species) + len(reduced.parameters) * (header.parameter_mode == "states")
            assert not least.verification.minimal or declared >= least.dimension


def check_text(text, key):
    """A reader never raises, and places what it reports. What it accepts is valid, and can be written."""
    reading = read_text(text, key, ReadOptions("clue" if len(text) % 2 else "erode"))
    assert (reading.model is None) == any(d.severity == "error" for d in reading.diagnostics)
    spans = [d.span for d in reading.diagnostics] + list(reading.places.values())
    assert all(span is not None and 0 <= span.start <= span.end <= len(text) for span in spans)
    render_diagnostics(reading.diagnostics, text, "fuzzed")
    if (model := reading.model) is None:
        return
    assert not [d for d in validate(model) if d.severity == "error"]
    if isinstance(table := model.reactions, ReactionTable):
        rows = [
            row for number, row in enumerate(zip(*table.places, strict=True)) if number not in table.others
        ]
        assert len(set(rows)) == len(rows)
    again = lump.read(lump.write(model))
    # The `.lump` reader looks deeper for poles and large powers than the others do.
    assert again.model or {d.code for d in again.diagnostics} & {"limit", "zero-denominator"}, (
        again.diagnostics
    )
    assert not again.model or derivatives(again.model).keys() == derivatives(model).keys()
    with suppress(ModelError):
        latex.write(model).encode("ascii")
        matlab.write(model)
        compile(python.write(model), "exported", "exec")
        assert erode.read(erode.write(model)).model


def reduced_examples():
    for key, model in ORIGINALS.items():
        for options in ({}, {"eliminate_conserved": True}, {"fewer_parameters": True}):
            yield render(lumpwise.reduce(model, **options), "lump", key)


ORIGINALS = {path.name: lumpwise.load(path) for path in sorted(EXAMPLES.glob("*.lump"))}
SEEDS = {
    "header": reduced_examples(),
    "lump": [
        lump.write(samples.every_feature()),
        EVENTS_AND_OPTIONS,
        *(path.read_text("utf-8") for path in EXAMPLES.glob("*.lump")),
    ],
    "erode": [
        samples.ERODE_FILE,
        erode.write(samples.model_of("parameter k\nx' = -x^2/max(k, y)\ny' = 1")),
        erode.write(samples.model_of("parameter k\nA + B -> C @ k\nC -> A + B @ 2*k\nC -> 2 A @ 1")),
    ],
    "bionetgen": [
        samples.NET_FILE.replace("RATE", rate) for rate in ("k", "Sat k K", "MM k K", "scaled(k, 2)")
    ],
    "bngl": [samples.BNGL_FILE, RULE_ACTIONS + samples.BNGL_FILE],
    "omex": [ARCHIVE],
    "zip": [
        samples.archive_of({"a.lump": "A -> B @ 1"}, ["a.lump"], method)
        for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    ],
    "bytes": [
        samples.ERODE_FILE.encode("utf-16"),
        b"<?xml version='1.0' encoding='koi8-r'?><sbml a='\xe9'/>",
    ],
}

if __name__ == "__main__":
    main(sys.argv[1:])
