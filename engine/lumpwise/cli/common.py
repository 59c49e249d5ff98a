"""What the commands share: options, reading, writing, and how a failure reaches the user."""

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar, get_args

import click

from lumpwise.lumping.reduction import Reduction
from lumpwise.observables import observing
from lumpwise_dsl.diagnostics import Diagnostic, ModelError
from lumpwise_dsl.diagnostics.terminal import harmless, render_diagnostics
from lumpwise_dsl.files import read_file, write_file
from lumpwise_dsl.formats.registry import format_for
from lumpwise_dsl.model import Model, ParameterMode
from lumpwise_dsl.sources import Reading, ReadOptions

Command = TypeVar("Command", bound=Callable[..., Any])

MODEL_ERROR, WRONG_CALL = 1, 2

FILE = click.Path(path_type=Path)


def read_options(command: Command) -> Command:
    """Adds `erode_dialect` and `ignore_events`, the arguments of `ReadOptions`."""
    dialect = click.option(
        "--erode-dialect",
        type=click.Choice(["erode", "clue"]),
        default="erode",
        help="Read .ode files as ERODE does (the default), or as CLUE does.",
    )
    events = click.option("--ignore-events", is_flag=True, help="Go on without an SBML model's events.")
    return dialect(events(command))


observe_option = click.option(
    "--observe",
    multiple=True,
    metavar="EXPR",
    help="What to keep: a species or a formula. Repeat it for several. Replaces the file's observables.",
)
parameters_option = click.option(
    "--parameters",
    type=click.Choice(get_args(ParameterMode)),
    help="Hold for all parameter values (symbolic, the default), use the declared values, or make them states.",
)


class Failure(click.ClickException):
    """A message that is complete as it stands."""

    def __init__(self, message: str, exit_code: int) -> None:
        super().__init__(message)
        self.exit_code = exit_code  # type: ignore[misc]

    def show(self, file: object = None) -> None:
        warn(self.message)


@dataclass(frozen=True)
class Source:
    """A model as read, with the observables of the command line. `warnings` are ready to print."""

    path: Path
    reading: Reading
    model: Model
    warnings: str
    seconds: float

    @contextmanager
    def placing_errors(self) -> Iterator[None]:
        """Turn an error that the engine or a writer finds into a Failure that points into the file."""
        try:
            yield
        except ModelError as error:
            placed = [self._placed(diagnostic) for diagnostic in error.diagnostics]
            raise Failure(
                render_diagnostics(placed, self.reading.text, str(self.path)), MODEL_ERROR
            ) from None
        except MemoryError:
            raise Failure(
                f"{self.path}: error: there is not enough memory for this model", MODEL_ERROR
            ) from None

    def _placed(self, diagnostic: Diagnostic) -> Diagnostic:
        is_ours = self.reading.model is not None and self.reading.model.observables is self.model.observables
        if diagnostic.subject is not None and diagnostic.subject[0] == "observable" and not is_ours:
            return replace(diagnostic, subject=None)
        return self.reading.locate(diagnostic)


def read_source(path: Path, options: ReadOptions, observe: Sequence[str] = ()) -> Source:
    """Raises Failure."""
    if known := format_for(path):
        known.module()  # Imports are not part of the time that is reported.
    start = time.perf_counter()
    try:
        with _status_line() as progress:
            reading = read_file(path, replace(options, progress=progress))
    except OSError as error:
        raise Failure(f"error: cannot read {path}: {error.strerror or error}", WRONG_CALL) from None
    seconds = time.perf_counter() - start
    shown = [diagnostic for diagnostic in reading.diagnostics if diagnostic.severity in ("error", "warning")]
    messages = render_diagnostics(shown, reading.text, str(path)) if shown else ""
    if reading.model is None:
        raise Failure(messages, MODEL_ERROR)
    start = time.perf_counter()
    try:
        model = observing(reading.model, observe)
    except ModelError as error:
        raise Failure(render_diagnostics(error.diagnostics, error.text, "--observe"), WRONG_CALL) from None
    return Source(path, reading, model, messages, seconds + time.perf_counter() - start)


@contextmanager
def _status_line() -> Iterator[Callable[[str], None] | None]:
    """Each text replaces the last on a terminal, and none is left in the end. A pipe gets nothing."""
    shown = ""

    def update(text: str) -> None:
        nonlocal shown
        if text or shown:
            click.echo(f"\r{text.ljust(len(shown))}\r", err=True, nl=False)
        shown = text

    try:
        yield update if sys.stderr and sys.stderr.isatty() else None
    finally:
        update("")


def check_target(output: Path | None) -> None:
    """Refuse an unknown suffix before any work is done."""
    if output is not None:
        from lumpwise.output.export import target_for

        try:
            target_for(output)
        except ValueError as error:
            raise click.BadParameter(str(error), param_hint="'-o'") from None


def export(item: Model | Reduction, source: Source, output: Path) -> None:
    from lumpwise.output.export import render, target_for, usable_path

    if item is not source.model and output.exists() and output.samefile(source.path):
        raise Failure(f"error: {output} is the model itself, which the result would replace", WRONG_CALL)
    with source.placing_errors():
        text = render(item, target_for(output).key, source.path.name)
    write_output(output, text)
    if (usable := usable_path(output)) != output:
        warn(f"warning: MATLAB calls a function by its file's name, so rename it, say to {usable.name}")


def write_output(path: Path, content: str | bytes) -> None:
    """Raises Failure."""
    # Here Ctrl-C must unwind, so that the temporary file is removed.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        write_file(path, content)
    except OSError as error:
        raise Failure(f"error: cannot write {path}: {error.strerror or error}", WRONG_CALL) from None
    finally:
        signal.signal(signal.SIGINT, previous)


def show(text: str, marked: bool = False) -> None:
    """Print a result. Names cannot send control codes to the terminal. An approximation's first line is `marked`."""
    lines = list(map(harmless, text.split("\n")))
    if marked and not os.environ.get("NO_COLOR"):
        lines[0] = click.style(lines[0], fg="yellow", bold=True)
    try:
        click.echo("\n".join(lines))
    except BrokenPipeError:
        raise
    except OSError as error:
        # Python would flush, and fail, once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise Failure(f"error: cannot write the result: {error.strerror or error}", WRONG_CALL) from None


def warn(text: str) -> None:
    if text:
        click.echo(text, err=True)
