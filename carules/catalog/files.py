"""The files of a catalog. `scripts/make_catalog.py` writes them, and everything else only reads."""

import csv
import hashlib
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from carules.plane.labels import SUFFIXES
from carules.support.files import writing_whole

FOLDER = Path(__file__).parent / "data"
SOURCE = "carules catalog"  # the `source` of its ships in a database
Effort = dict[str, dict[str, int]]  # for each search, how far it went in each space or family
_SPACES = {suffix: space for space, suffix in SUFFIXES.items()}


def read_rows(folder: Path, name: str) -> Iterator[list[str]]:
    """The rows of a CSV file below its header. A catalog that is new has none."""
    path = folder / f"{name}.csv"
    return csv.reader(path.read_text("ascii").splitlines()[1:] if path.exists() else ())


def write_rows(
    folder: Path, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Replace a CSV file."""
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows([header, *rows])
    with writing_whole(folder / f"{name}.csv") as file:
        file.write(text.getvalue().encode("ascii"))


def checksum() -> str:
    """A hash of the files of the bundled catalog, which tells it from that of another release."""
    files = sorted([*FOLDER.glob("*.csv"), *FOLDER.glob("*.json")])
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def read_effort(folder: Path = FOLDER) -> Effort:
    """How far the searches have gone."""
    path = folder / "effort.json"
    return dict(json.loads(path.read_text("ascii"))) if path.exists() else {}


def record_effort(folder: Path, search: str, subject: str, effort: int) -> None:
    """Note how far a search has gone in a space or a family."""
    recorded = read_effort(folder)
    recorded.setdefault(search, {})[subject] = effort
    with writing_whole(folder / "effort.json") as file:
        file.write(f"{json.dumps(recorded, indent=1, sort_keys=True)}\n".encode("ascii"))


def space_and_code(label: str) -> tuple[str, int]:
    """The space and the code of a rule of the three planar spaces, from its label.

    The general parser would take too long for all labels of a catalog.
    """
    births, survivals = label.split("/")
    return _SPACES[survivals.lstrip("S012345678")], _code_of(births) | _code_of(survivals)


@cache
def _code_of(counts: str) -> int:
    """The bits of a rule's code for its births or its survivals, such as `B36` or `S23H`."""
    return sum(1 << 2 * int(count) + (counts[0] == "S") for count in counts if count.isdigit())
