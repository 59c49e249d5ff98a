"""List the formats of `render` and `export`."""

from lumpwise.output.export import TARGETS
from lumpwise_server.handlers.commands.argument import Argument
from lumpwise_server.session.state import Session


async def run(session: Session, argument: Argument) -> object:
    return [each._asdict() for each in TARGETS]
