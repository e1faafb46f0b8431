"""Compiling the searches for gliders while the server starts, before a page needs them.

Other processes do the compiling, and leave the machine code in the cache. A thread of the server
would hold Python's lock most of the time, which slows every page, and Ctrl-C could not stop it.
"""

import asyncio
import logging
import os
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self, TypeVar

from carules.analysis.gliders import glider_table
from carules.dimensions import LINE, PLANE, Dimension
from carules.rule2d import parse_any
from carules.support.logs import without_notes

log = logging.getLogger("carules")
T = TypeVar("T")
_DIMENSIONS = (LINE, PLANE)
# With -P, a folder named carules in the working directory cannot take the place of this package.
_COMPILER = [sys.executable, "-P", "-m", "carules.web.warm_up"]


class WarmUp:
    """The preparation of each dimension's search, in the background within a `with` block.

    Outside the block nothing is prepared, and so there is nothing to wait for.
    """

    def __init__(self) -> None:
        self.is_compiling = False  # it stays False if the cache has all the machine code
        self._threads, self._is_stopped = ThreadPoolExecutor(len(_DIMENSIONS)), False
        self._compilers: list[subprocess.Popen[str]] = []
        self._preparing: dict[Dimension, Future[None]] = {}

    def __enter__(self) -> Self:
        for dimension in _DIMENSIONS:
            compiler = subprocess.Popen(
                [*_COMPILER, dimension.example_rule],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
            self._compilers.append(compiler)
            self._preparing[dimension] = self._threads.submit(self._prepare, dimension, compiler)
        return self

    def __exit__(self, *_: object) -> None:
        self._is_stopped = True
        for compiler in self._compilers:
            compiler.kill()
        self._threads.shutdown()

    def is_ready(self, dimension: Dimension) -> bool:
        """Whether a search for the gliders of this dimension can start at once."""
        return dimension not in self._preparing or self._preparing[dimension].done()

    async def in_time(self, work: "asyncio.Future[T]", seconds: float) -> T:
        """The result of `work`, or a `TimeoutError` if it takes over `seconds`.

        The time counts only after the preparation, which may keep every core busy.
        """
        while not (work.done() or all(map(self.is_ready, _DIMENSIONS))):
            await asyncio.wait([work], timeout=0.2)
        return await asyncio.wait_for(work, seconds)

    def _prepare(self, dimension: Dimension, compiler: "subprocess.Popen[str]") -> None:
        """Wait for a compiler, and then load its machine code into this process.

        If the cache cannot be written, or the compiler has failed, loading compiles the code here.
        """
        with compiler:
            for note in compiler.stdout or ():
                self.is_compiling = True
                log.info("%s", note.strip())
        if not self._is_stopped:
            with without_notes():
                _search(dimension.example_rule)


def _search(label: str) -> None:
    """Make a short search for a rule's gliders, which runs every loop that a page needs."""
    glider_table(parse_any(label), None, 1_000, 0)


if __name__ == "__main__":
    from carules.support.compiling import NOTE

    logging.basicConfig(stream=sys.stdout, format="%(message)s")
    log.setLevel(logging.INFO)
    log.addFilter(lambda record: record.msg == NOTE)
    _search(sys.argv[1])
