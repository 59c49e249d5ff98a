"""Running BioNetGen in a process of its own, within limits."""

import os
import re
import subprocess
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO

import psutil

from lumpwise_dsl import limits
from lumpwise_dsl.diagnostics import Diagnostic, ModelError
from lumpwise_dsl.formats.bngl.installation import missing_perl, perl_program
from lumpwise_dsl.formats.bngl.screen import Rules

# The first line of a network at which `max_iter` stopped BioNetGen.
UNFINISHED = "# Unfinished\n"

_ITERATION = re.compile(r"Iteration +\d+: +(\d+) species")
_COMPLAINT = re.compile(r"^(?:ABORT|ERROR): *(.*?)(?=^ABORT|^ERROR|\Z)", re.MULTILINE | re.DOTALL)
_PLACE = re.compile(r"\s*\[?at line (\d+)\]?(?: of file '.*')?")
_PERL_PLACE = re.compile(r" at (?:\(eval \d+\)|.*\.p[lm]) line \d+.*")
_BOUND_HINT = "bound it in the file, as with `generate_network({{max_stoich=>{{{}=>4}}}})`"


def generate_network(rules: Rules, folder: Path, progress: Callable[[str], None] | None) -> str:
    """The text of the `.net` file, by the BNG2.pl in `folder`. Raises ModelError, placed in the user's file."""
    said: deque[str] = deque(maxlen=200)
    with _running(folder, rules.text()) as (output, process_id):
        growth = _Growth(rules, process_id, progress)
        for line in iter(partial(output.readline, 4_000), ""):
            if line.startswith("@@network"):
                network = output.read(limits.FILE_BYTES + 1)
                if len(network) > limits.FILE_BYTES:
                    raise limits.exceeded(
                        "the size of the network", limits.FILE_BYTES, "bytes", rules.generation
                    )
                if network.endswith("@@end\n"):
                    return UNFINISHED * growth.growing + network.removesuffix("@@end\n")
            elif not growth.follow(line) and line.strip():
                said.append(line)
    raise _failure("".join(said), rules)


@contextmanager
def _running(folder: Path, model: str) -> Iterator[tuple[IO[str], int]]:
    """The process ends within a second once its output is closed, as happens also when we are killed."""
    command = [perl_program(), str(Path(__file__).with_name("driver.pl")), str(folder)]
    # The order of Perl's hashes must not change the network from run to run.
    environment = os.environ | {"BNGPATH": str(folder), "PERL_HASH_SEED": "0"}
    pipe = subprocess.PIPE
    try:
        process = subprocess.Popen(
            command,
            stdin=pipe,
            stdout=pipe,
            stderr=subprocess.STDOUT,
            env=environment,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise missing_perl(f"`{command[0]}` does not start: {error.strerror}") from None
    assert process.stdin and process.stdout
    try:
        # If it ends before it has read the model, its output says why.
        with suppress(OSError), process.stdin:
            process.stdin.write(model)
        yield process.stdout, process.pid
    finally:
        process.stdout.close()
        try:
            process.wait(3)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


class _Growth:
    """Follows what the driver reports, and raises ModelError at a limit."""

    def __init__(self, rules: Rules, process_id: int, progress: Callable[[str], None] | None) -> None:
        self.growing = False
        self._rules, self._process_id, self._progress = rules, process_id, progress
        self._start = time.monotonic()
        self._species = 0

    def follow(self, line: str) -> bool:
        """Whether the line was a report."""
        match line.split():
            case ["@@size", species, reactions]:
                self._check_size(int(species), int(reactions))
            case ["@@chain", molecule, copies]:
                self._check_chain(molecule, int(copies))
            case _ if found := _ITERATION.match(line):
                self.growing, self._species = int(found[1]) > self._species, int(found[1])
            case _:
                return False
        return True

    def _check_size(self, species: int, reactions: int) -> None:
        size = f"{species:,} species and {reactions:,} reactions"
        if self._progress:
            self._progress(f"Generating the network: {size}")
        memory = 0
        with suppress(psutil.Error):
            memory = psutil.Process(self._process_id).memory_info().rss
        for value, limit, unit in (
            (species, limits.NETWORK_SPECIES, "species"),
            (time.monotonic() - self._start, limits.NETWORK_SECONDS, "seconds"),
            (memory, limits.NETWORK_BYTES, "bytes of memory"),
        ):
            if value > limit:
                message = f"at the limit of {limit:,} {unit}, the network was still growing: it had {size}"
                hint = "bound it with `max_stoich` or `max_agg`, or let BioNetGen generate it and open the `.net` file"
                raise ModelError([Diagnostic("network-too-large", message, self._rules.generation, hint)])

    def _check_chain(self, molecule: str, copies: int) -> None:
        """A network is endless exactly if its chains grow without bound.

        Counting all copies in a complex would tell too late: BioNetGen takes minutes to compare branched ones. Rules
        for a long but finite chain or ring spell it out, so what a rule or a seed species shows is allowed.
        """
        bounds = self._rules.bounds
        if bounds.iterations is None and bounds.molecules is None and not bounds.copies:
            limit = max(limits.CHAIN_COPIES, self._rules.most_copies(molecule))
            if copies > limit:
                message = (
                    f"the network seems to have no end: the rules build ever longer chains, and one has {copies} "
                    f"molecules of `{molecule}`, beyond the limit of {limit}"
                )
                hint = _BOUND_HINT.format(molecule)
                raise ModelError([Diagnostic("network-too-large", message, self._rules.generation, hint)])


def _failure(said: str, rules: Rules) -> ModelError:
    if module := re.search(r"Can't locate (\S+)\.pm in @INC", said):
        return missing_perl(f"this Perl lacks its module {module[1].replace('/', '::')}")
    complaints = _COMPLAINT.findall(said) or said.splitlines()[-1:] or ["it ended with no message"]
    # After the errors in rules comes one that only says that there were some.
    complaints = [each for each in complaints if "because of errors" not in each] or complaints
    diagnostics = []
    for complaint in complaints:
        place = _PLACE.search(complaint)
        known = place is not None and 0 < int(place[1]) <= len(rules.lines)
        span = rules.lines[int(place[1]) - 1].span if place and known else rules.generation
        words = " ".join(_PERL_PLACE.sub("", _PLACE.sub(" ", complaint)).split())
        diagnostics.append(Diagnostic("invalid-bngl", f"BioNetGen says: {words[:400]}", span))
    return ModelError(diagnostics)
