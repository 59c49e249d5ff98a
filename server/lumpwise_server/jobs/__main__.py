"""A worker's main program."""

import signal

from lumpwise_server.workers.service import serve
from lumpwise_server.workers.streams import claim_standard_streams


def main() -> None:
    jobs, answers = claim_standard_streams()
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    from lumpwise_server.jobs.reduction import warm_up

    warm_up()
    serve(jobs, answers)


if __name__ == "__main__":
    main()
