"""Context managers that hold back log messages. Those of the `carules` logger are called notes."""

import logging
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from carules.messages import Wordable

log = logging.getLogger("carules")

_NOTES_OF_A_KIND = 3


@contextmanager
def _filtered(name: str, passes: Callable[[logging.LogRecord], bool]) -> Iterator[None]:
    """Within the block, let the named logger emit only the records for which `passes` is true."""
    logger = logging.getLogger(name)
    logger.filters.insert(0, passes)  # first, so that an outer block counts no silenced note
    try:
        yield
    finally:
        logger.removeFilter(passes)


@contextmanager
def silenced(name: str) -> Iterator[None]:
    """Drop all messages of the named logger within the block.

    It is only for the block, since the logger belongs to the whole process.
    """
    with _filtered(name, lambda _: False):
        yield


@contextmanager
def without_notes() -> Iterator[None]:
    """Drop the notes that this thread logs within the block.

    Other threads keep theirs, since they may be serving pages.
    """
    own = threading.get_ident()
    with _filtered("carules", lambda record: record.thread != own):
        yield


@contextmanager
def few_notes() -> Iterator[None]:
    """Show only the first few notes of each kind in the block, and then say how many more came.

    A long list would otherwise repeat a note for each line.
    """
    said: Counter[object] = Counter()
    shown: set[str] = set()

    def is_early(record: logging.LogRecord) -> bool:
        """Count a note, and tell whether it is new and among the first few of its kind."""
        if (message := record.getMessage()) in shown:
            return False
        kind = record.msg.kind if isinstance(record.msg, Wordable) else record.msg
        said[kind] += 1
        if early := said[kind] <= _NOTES_OF_A_KIND:
            shown.add(message)
        return early

    with _filtered("carules", is_early):
        yield
    if more := sum(max(0, count - _NOTES_OF_A_KIND) for count in said.values()):
        log.warning(f"and {more:,} more notes like these")


@contextmanager
def notes_afterwards() -> Iterator[None]:
    """Log the block's notes only at its end, so that they do not break into a table's lines."""
    held: list[logging.LogRecord] = []

    def hold(record: logging.LogRecord) -> bool:
        held.append(record)
        return False

    try:
        with _filtered("carules", hold):
            yield
    finally:
        for record in held:
            log.handle(record)
