"""Generated networks, kept in the user's cache folder. A cache that cannot be used costs only time.

An entry gets its name by a rename when it is whole, and gzip's checksum tells a damaged one. So processes need no
lock: two that race both generate the network, and write the same entry.
"""

import gzip
import hashlib
import os
import zlib
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from lumpwise_dsl import limits


def entry_for(rules: str, bionetgen: Path) -> Path:
    """The entry is named after all that decides the network: the rules, and the code that expands them."""
    digest = hashlib.sha256(rules.encode())
    for path in (
        Path(__file__).with_name("driver.pl"),
        bionetgen / "BNG2.pl",
        *sorted(bionetgen.glob("Perl2/*.pm")),
    ):
        with suppress(OSError):
            digest.update(path.read_bytes())
    folder = os.environ.get("LUMPWISE_CACHE") or user_cache_path("lumpwise", appauthor=False)
    return Path(folder, "networks", f"{digest.hexdigest()}.net.gz")


def load(entry: Path) -> str | None:
    try:
        with gzip.open(entry, "rt", encoding="utf-8") as file:
            network = file.read(limits.FILE_BYTES)
    except (OSError, EOFError, zlib.error, UnicodeDecodeError):
        return None
    with suppress(OSError):
        os.utime(entry)
    return network or None


def store(entry: Path, network: str) -> None:
    """Then the entries that were used longest ago make room."""
    temporary = entry.with_name(f"{os.urandom(8).hex()}.net.tmp")
    with suppress(OSError):
        entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        temporary.write_bytes(gzip.compress(network.encode(), compresslevel=6))
        os.replace(temporary, entry)
    with suppress(OSError):
        temporary.unlink()
    files = []
    for path in entry.parent.glob("*.net.*"):
        with suppress(OSError):
            status = path.stat()
            files.append((status.st_mtime, status.st_size, path))
    room = limits.CACHE_BYTES
    for _, size, path in sorted(files, reverse=True):
        room -= size
        if room < 0:
            with suppress(OSError):
                path.unlink()
