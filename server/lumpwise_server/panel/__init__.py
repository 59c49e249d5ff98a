"""The data behind a reduction panel: an overview, a plot, the suggestions, and the place of a name."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lumpwise_server.server import Server


def register(server: "Server") -> None:
    # Workers import this package too, and must not pay for pygls.
    from lumpwise_server.panel import requests

    server.feature("lumpwise/panel")(requests.panel)
    server.feature("lumpwise/plot")(requests.plot)
    server.feature("lumpwise/suggestions")(requests.suggestions)
    server.feature("lumpwise/locate")(requests.locate)
