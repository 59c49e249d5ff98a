"""The `lumpwise-server` command."""

import argparse
import logging
import os
import signal
import sys
from importlib.metadata import version

from lumpwise_server.workers.garbage import calm_collector
from lumpwise_server.workers.streams import claim_standard_streams


def main() -> None:
    parser = argparse.ArgumentParser("lumpwise-server", description="The Lumpwise language server, on stdio.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('lumpwise')}")
    # Clients add these by habit.
    parser.add_argument("--stdio", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--clientProcessId", help=argparse.SUPPRESS)
    parser.parse_args()
    incoming, outgoing = claim_standard_streams()

    from lumpwise_server.lsp.protocol import is_worth_logging
    from lumpwise_server.server import create_session

    log = logging.StreamHandler()
    log.addFilter(is_worth_logging)
    logging.basicConfig(format="%(levelname)s %(name)s: %(message)s", handlers=[log])
    session = create_session()
    connection = session.client.connection
    calm_collector()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        connection.start_io(incoming, outgoing)
    finally:
        session.remove_scratch()
    sys.stderr.flush()
    # A thread may still be waiting for input, and would keep the process alive.
    os._exit(0 if connection.protocol.has_shut_down else 1)


if __name__ == "__main__":
    main()
