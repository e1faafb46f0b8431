"""Running the command in a fork of a process that has already imported what it needs.

The tests run over a thousand commands, and most of a short command's time goes to its imports. A
fork has its own memory, streams and exit status, as a new process does. The tutorial and the
tests that send signals or set variables still start new processes.
"""

import atexit
import gc
import importlib
import json
import os
import pkgutil
import runpy
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

SECONDS = 240  # a command may have to compile its loops on a busy machine
LIBRARIES = (
    *("alembic.command", "alembic.config", "jinja2", "networkx", "openpyxl", "pandas"),
    *("PIL.ImageDraw", "PIL.PngImagePlugin", "sqlalchemy.dialects.sqlite", "sqlglot", "tqdm"),
    *("matplotlib.figure", "matplotlib.backends.backend_agg", "markdown_it"),
)
NOT_PRELOADED = ("carules.web", "carules.__main__", "carules.migrations")


class Forks:
    """The client of one server, which it starts."""

    def __init__(self):
        self._server = subprocess.Popen(
            [sys.executable, __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )

    def run(self, arguments):
        """The finished command with its output as text, as `subprocess.run` gives it."""
        with tempfile.TemporaryDirectory() as folder:
            outputs = [str(Path(folder, name)) for name in ("stdout", "stderr")]
            request = json.dumps([arguments, str(Path.cwd()), dict(os.environ), outputs])
            print(request, file=self._server.stdin, flush=True)
            status = int(self._server.stdout.readline())
            texts = (Path(output).read_text("utf-8") for output in outputs)
            return subprocess.CompletedProcess(arguments, status, *texts)

    def close(self):
        self._server.communicate()


def preload():
    import numba
    import typer

    import carules

    own = (module.name for module in pkgutil.walk_packages(carules.__path__, "carules."))
    for name in (*LIBRARIES, *(name for name in own if not name.startswith(NOT_PRELOADED))):
        importlib.import_module(name)
    # These two load most of themselves at the first call.
    numba.njit(lambda: 0)()
    with suppress(SystemExit):
        typer.run(lambda number=1: None)
    gc.freeze()
    gc.set_threshold(100_000)


def become_the_command(arguments, folder, environment, outputs):
    signal.alarm(SECONDS)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for number, path in enumerate([os.devnull, *outputs]):
        flags = os.O_WRONLY | os.O_CREAT if number else os.O_RDONLY
        os.dup2(os.open(path, flags), number)
    sys.argv[1:] = arguments
    status = 0
    try:
        runpy.run_module("carules", run_name="__main__")
    except SystemExit as ended:
        status = ended.code or 0
    # Python's own shutdown would spend longer on the preloaded modules than the command has run.
    atexit._run_exitfuncs()
    sys.stdout.flush(), sys.stderr.flush()
    os._exit(status)


if __name__ == "__main__":
    del sys.path[0]  # the folders of the tests are no packages of the command
    preload()
    for line in sys.stdin:
        if not (child := os.fork()):
            become_the_command(*json.loads(line))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
