"""`lumpwise convert`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from lumpwise.cli.common import FILE, check_target, export, read_options, read_source, warn
from lumpwise_dsl.model.aliases import with_readable_names
from lumpwise_dsl.sources import ReadOptions


@click.command("convert")
@click.argument("file", type=FILE)
@click.option("-o", "--output", type=FILE, metavar="OUT", required=True, help="The suffix picks the format.")
@click.option(
    "--readable-names", is_flag=True, help="Replace ids that say nothing by names made of display names."
)
@read_options
def command(file: Path, output: Path, readable_names: bool, **options: Any) -> None:
    """Write a model in another format."""
    check_target(output)
    source = read_source(file, ReadOptions(**options))
    warn(source.warnings)
    if readable_names:
        source = replace(source, model=with_readable_names(source.model))
    export(source.model, source, output)
    warn(f"Wrote {output}")
