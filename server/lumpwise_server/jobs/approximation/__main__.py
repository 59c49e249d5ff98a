"""The main program of a worker that gives way to all other work."""

import os
import sys
from contextlib import suppress

import psutil

from lumpwise_server.jobs.__main__ import main

if __name__ == "__main__":
    # Not the very lowest priority, at which it would never end on a busy machine.
    with suppress(OSError, psutil.Error):
        if sys.platform == "win32":
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            os.nice(10)
    main()
