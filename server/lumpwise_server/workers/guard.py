"""A small process that ends the workers when the server is gone, however it went.

A worker cannot do this for itself: none of its threads runs during a long call into FLINT. The server
writes each worker's process id to this one's input, and the system closes that input when the server ends.
"""

import signal
import sys
from contextlib import suppress

import psutil


def main() -> None:
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    workers: list[psutil.Process] = []
    for line in sys.stdin:
        workers = [worker for worker in workers if worker.is_running()]
        with suppress(psutil.Error):
            workers.append(psutil.Process(int(line)))
    for worker in workers:
        # psutil does not kill a newer process that was given the same id.
        with suppress(psutil.Error):
            worker.kill()


if __name__ == "__main__":
    main()
