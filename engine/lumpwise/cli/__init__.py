"""The `lumpwise` command. Each subcommand is a module that is imported only when it runs."""

import io
import signal
import sys
from importlib import import_module

import click

_COMMANDS = ("reduce", "verify", "suggest", "check", "convert", "simulate", "fmt")


def main() -> None:
    # Python's own handler waits for FLINT to return, which may take long.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write files and pipes in its code page, which lacks arrows and Greek letters.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    lumpwise(prog_name="lumpwise")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="lumpwise")
def lumpwise() -> None:
    """Make a reaction network or an ODE model smaller: exactly and with a proof, or within a tolerance.

    Every command reads .lump, SBML, Antimony, BioNetGen .net and .bngl, ERODE .ode, and COMBINE archives.
    The exit code is 0 on success, 1 for an error in the model, and 2 for a wrong call.
    """
