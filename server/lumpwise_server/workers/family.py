"""Ending a worker together with what it has started, such as libAntimony or BioNetGen."""

from contextlib import suppress

import psutil


def kill_family(process: psutil.Process) -> None:
    """It is stopped first, so that it starts no other. psutil spares a newer process that was given the same id."""
    family = [process]
    with suppress(psutil.Error):
        process.suspend()
        family += process.children(recursive=True)
    for member in family:
        with suppress(psutil.Error):
            member.kill()
