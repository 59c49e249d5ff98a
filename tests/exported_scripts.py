"""Running exported scripts: Python in this process, MATLAB in GNU Octave."""

import runpy
import shutil
import subprocess

import numpy as np
import pytest

from lumpwise_dsl.formats import matlab, python

HAS_OCTAVE = bool(shutil.which("octave-cli"))
needs_octave = pytest.mark.skipif(not HAS_OCTAVE, reason="GNU Octave is not installed")


def imported(model, folder):
    path = folder / "exported.py"
    path.write_text(python.write(model), encoding="utf-8")
    return runpy.run_path(str(path))


def in_octave(model, folder, command, as_matlab=False):
    """`as_matlab` makes Octave take the branch that MATLAB takes."""
    text = matlab.write(model).replace("OCTAVE_VERSION", "absent" if as_matlab else "OCTAVE_VERSION")
    (folder / "exported.m").write_text(text, encoding="utf-8")
    arguments = ["octave-cli", "--norc", "--quiet", "--no-history", "--eval", command]
    return subprocess.run(arguments, cwd=folder, capture_output=True, text=True, timeout=300, check=False)


def observed_in_python(model, folder, until, steps):
    """A column for each observable. Raises RuntimeError with the script's message."""
    script = imported(model, folder)
    _, values = script["simulate"](until, steps)
    return np.transpose([values[label] for label in script["OBSERVABLES"]])


def observed_in_octave(model, folder, until, steps, as_matlab=False):
    """As `observed_in_python`. The solver prints its complaints too, so the values go to a file."""
    command = f"[t, x, y] = exported(linspace(0, {until}, {steps + 1})); dlmwrite('y', y, 'precision', 15)"
    run = in_octave(model, folder, command, as_matlab)
    if run.returncode:
        raise RuntimeError(run.stderr)
    return np.loadtxt(folder / "y", delimiter=",", ndmin=2)
