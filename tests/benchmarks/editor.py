"""What the user waits for in the editor, measured at the client's end of real stdio.

python -m tests.benchmarks.editor
"""

import asyncio
import json
import math
import re
import sys
import time
from dataclasses import replace
from statistics import median

from lsprotocol import types

import lumpwise
from lumpwise_dsl.formats import lump
from lumpwise_dsl.lump.observable import parse_observable
from lumpwise_server.jobs.check import check_text
from lumpwise_server.jobs.reduction import reduce_text, warm_up
from lumpwise_server.settings import Settings
from tests.benchmarks.measuring import RELEASE, released
from tests.corpus import ABSENT, CORPUS
from tests.engine.models import multisite
from tests.server.editor import running_editor

ROUNDS = 20
REACTIONS = 3_000
SAVE_TARGET, KEYSTROKE_TARGET, HOVER_TARGET = 300, 100, 50
# The run fails if the median of all saves of the paper's rational models is above this.
MEDIAN_SAVE_TARGET = 50
LARGE_REACTIONS = 150_000
NETWORK_SAVE_TARGET = 500


async def main():
    print(f"{'':58}{'median':>8}{'95%':>8}{'target':>8}  (ms)")
    slowest = 0
    async with running_editor() as editor:
        if CORPUS is None:
            print(f"Save to proved: skipped, {ABSENT}")
        else:
            slowest = await saves(editor)
        await saves_during_a_search(editor)
        await keystrokes(editor)
        await hovers(editor)
        await answers_beside_a_large_file(editor)
    with released() as release:
        for title, environment in (("", None), (f", {RELEASE}", release)):
            async with running_editor(env=environment) as editor:
                await saves_of_a_network(editor, title)
    work_for_a_save()
    if slowest > MEDIAN_SAVE_TARGET:
        sys.exit(
            f"Missed: the median from save to proved is {slowest:.0f} ms, above {MEDIAN_SAVE_TARGET} ms."
        )


async def saves(editor):
    """Each save changes the model, and so is read, reduced and proved afresh."""
    cases = json.loads((CORPUS / "paper" / "expected.json").read_text(encoding="utf-8"))
    everything = {"lump": [], "ode": []}
    for case in (case for case in cases if case["kind"] == "rational"):
        path = CORPUS / "paper" / case["file"]
        for kind, text in (
            ("lump", _as_lump(path, case["observe"])),
            ("ode", _as_erode(path, case["observe"])),
        ):
            uri = editor.open(f"untitled:{path.stem}.{kind}", text.replace("ROUND", "0"))
            await editor.state(uri, "proved")
            times = []
            for number in range(1, ROUNDS + 1):
                start = time.perf_counter()
                editor.change(uri, text.replace("ROUND", str(number)))
                editor.save(uri)
                status = await editor.state(uri, "proved")
                times.append(time.perf_counter() - start)
            assert sum(status.state == "probable" for status in editor.statuses[uri]) == ROUNDS + 1
            report(f"Save to proved: {path.stem}.{kind}, {status.text}", times, SAVE_TARGET)
            everything[kind] += times
            editor.close(uri)
    for kind, times in everything.items():
        report(f"Save to proved: all rational models as .{kind}", times, SAVE_TARGET)
    return 1000 * max(map(median, everything.values()))


async def saves_during_a_search(editor):
    """Each save kills the search for the last text's suggestions."""
    text = network(300)
    uri = editor.open("untitled:searched.lump", text)
    for title, seconds in (("with no search", 0), ("killing a search", 60)):
        editor.configure(suggestionTime=seconds)
        times = []
        for number in range(ROUNDS):
            await editor.state(uri, "proved")
            if seconds:
                await editor.until(lambda: editor.marks(uri, "reduction")[0].related_information)
                assert editor.searches[uri][-1] == "running"
            start = time.perf_counter()
            editor.change(uri, f"{text}parameter edited = {seconds + number}\n")
            editor.save(uri)
            await editor.state(uri, "proved")
            times.append(time.perf_counter() - start)
        report(f"Save to proved: 300 reactions, {title}", times, SAVE_TARGET)
    editor.close(uri)
    editor.configure()


async def saves_of_a_network(editor, title):
    """A rule's constant keeps the network's symmetry. That of a single reaction breaks it, and far less merges."""
    text = multisite(6)
    lines = text.splitlines()
    uri = editor.open("untitled:multisite.lump", text)
    await editor.state(uri, "proved")
    middle = len(lines) // 2
    edits = {
        "a rule's rate": (0, lambda n: lines[0].replace("kon_e = 0.7", f"kon_e = 0.7{n}")),
        "one reaction's": (middle, lambda n: lines[middle].replace("@ ", f"@ {n + 1}*")),
    }
    for kind, (line, edited) in edits.items():
        times = []
        for number in range(1, ROUNDS + 1):
            start = time.perf_counter()
            editor.change(uri, edited(number) + "\n", (line, 0), (line + 1, 0))
            editor.save(uri)
            status = await editor.state(uri, "proved")
            times.append(time.perf_counter() - start)
        report(f"Save to proved: {kind}, {status.text}{title}", times, NETWORK_SAVE_TARGET)


def work_for_a_save():
    """The worker's part of the first of those, in CPU time, which other work on the machine moves far less."""
    text, settings, times = multisite(6), Settings(), []
    warm_up()
    for number in range(1, ROUNDS + 1):
        edited = text.replace("kon_e = 0.7", f"kon_e = 0.7{number}")
        start = time.process_time()
        check_text(edited, "lump", settings.read_options)
        *_, result = reduce_text(edited, "lump", settings)
        times.append(time.process_time() - start)
        assert result.proved
    report("The worker's CPU time for a rule's rate", times, NETWORK_SAVE_TARGET)


def _as_lump(path, observed):
    model = lumpwise.load(path)
    observables = tuple(parse_observable(text, model) for text in observed)
    return lump.write(replace(model, observables=observables)) + "parameter edited = ROUND\n"


def _as_erode(path, observed):
    text = re.sub(r"begin\s+partition.*?end\s+partition", "", path.read_text(encoding="utf-8"), flags=re.S)
    blocks = ", ".join("{" + each.replace("+", ",") + "}" for each in observed)
    text = re.sub(r"end\s+init", f"end init\nbegin partition\n{blocks}\nend partition", text, count=1)
    return re.sub(r"begin\s+model\s+\S+", "begin model editedROUND", text, count=1)


async def keystrokes(editor):
    """A new reaction is typed into the middle, so the text passes through wrong and sound states."""
    uri = editor.open("untitled:large.lump", network(REACTIONS))
    await editor.state(uri, "proved")
    line = REACTIONS // 2
    times = []
    for typed in ("S12 + S700 -> S31 rate mm(S12, k3, k4)", "S5 <-> S6 @ k1, k22"):
        editor.change(uri, "\n", (line, 0))
        await editor.until(lambda: editor.published[uri][-1].version == editor.versions[uri])
        for column, character in enumerate(typed):
            start = time.perf_counter()
            editor.change(uri, character, (line, column))
            await editor.until(lambda: editor.published[uri][-1].version == editor.versions[uri])
            times.append(time.perf_counter() - start)
    report(f"Keystroke to diagnostics: {REACTIONS:,} reactions", times, KEYSTROKE_TARGET)
    editor.close(uri)


async def hovers(editor):
    """Only hovers that are sent while the same document's job runs are counted."""
    editor.configure(reduceOn="manual")
    uri = editor.open("untitled:larger.lump", network(4 * REACTIONS))
    await editor.state(uri, "idle")
    job = asyncio.create_task(editor.command("prove", uri=uri))
    await editor.state(uri, "working")
    times = []
    while not job.done():
        position = types.Position(1_000 + len(times), 1)
        start = time.perf_counter()
        hover = await editor.request(
            types.TEXT_DOCUMENT_HOVER, types.HoverParams(types.TextDocumentIdentifier(uri), position)
        )
        times.append(time.perf_counter() - start)
        assert hover is not None
        await asyncio.wait([job], timeout=0.02)
    report(f"Hover, {len(times)} times, while {4 * REACTIONS:,} reactions are reduced", times, HOVER_TARGET)


async def answers_beside_a_large_file(editor):
    """Hovers in a small file, from the moment that a large one is opened until it has been read."""
    small, text = editor.open("untitled:small.lump", network(3)), network(LARGE_REACTIONS)
    params = types.HoverParams(types.TextDocumentIdentifier(small), types.Position(0, 11))
    read = asyncio.create_task(editor.state(editor.open("untitled:huge.lump", text), "idle"))
    times = []
    while not read.done():
        start = time.perf_counter()
        assert await editor.request(types.TEXT_DOCUMENT_HOVER, params) is not None
        times.append(time.perf_counter() - start)
        await asyncio.wait([read], timeout=0.02)
    read.result()
    report(
        f"Hover, while {len(text) / 1e6:.1f} MB are read (slowest: {1000 * max(times):.0f})",
        times,
        HOVER_TARGET,
    )


def network(reactions):
    """A third as many species. Each is converted, binds another, and is broken down by an enzyme."""
    count = reactions // 3
    lines = [f"parameter k{index} = {index + 1}" for index in range(50)]
    lines += [f"species S{index} = 1" for index in range(0, count, 10)]
    for index in range(count):
        k, other = f"k{index % 50}", f"S{(7 * index + 3) % count}"
        lines.append(f"S{index} -> S{(index + 1) % count} @ {k}")
        lines.append(f"S{index} + {other} -> S{(index + 2) % count} @ {k}")
        lines.append(f"S{index} -> rate mm(S{index}, {k}, k0)")
    return "\n".join([*lines, "observe S0", ""])


def report(title, seconds, target):
    high = 1000 * sorted(seconds)[math.ceil(0.95 * len(seconds)) - 1]
    print(
        f"{title:58}{1000 * median(seconds):8.0f}{high:8.0f}{target:8}{'  missed' if high > target else ''}"
    )


if __name__ == "__main__":
    asyncio.run(main())
