"""The main program of a worker that gets only the processor time that nothing else wants."""

from contextlib import suppress

import psutil

from lumpwise_server.jobs.__main__ import main

if __name__ == "__main__":
    with suppress(psutil.Error):
        psutil.Process().nice(getattr(psutil, "IDLE_PRIORITY_CLASS", 19))
    main()
