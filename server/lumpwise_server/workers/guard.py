"""A small process that ends the workers when the server is gone, however it went.

A worker cannot do this for itself: none of its threads runs during a long call into FLINT. The server
writes each worker's process id to this one's input, and the system closes that input when the server ends.
"""

import signal
import sys
from contextlib import suppress

import psutil

from lumpwise_server.workers.family import kill_family


def main() -> None:
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    workers: list[psutil.Process] = []
    for line in sys.stdin:
        workers = [worker for worker in workers if worker.is_running()]
        with suppress(psutil.Error):
            workers.append(psutil.Process(int(line)))
    for worker in workers:
        kill_family(worker)


if __name__ == "__main__":
    main()
