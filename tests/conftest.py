import csv
import gc
import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from filelock import FileLock
from forking import SECONDS, Forks
from hypothesis import settings
from reference import HOSTILE

from carules import Database, gliders
from carules.store.file import access, migrate
from carules.support.files import bundled
from carules.workers.pool import _cores

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
COMMAND = [sys.executable, "-m", "carules"]
# A shell starts a background job with Ctrl-C ignored, which the tested commands would inherit.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


# The tests start hundreds of processes, which would each compile all source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# With so many libraries loaded, the usual collections of garbage take a tenth of the time.
gc.set_threshold(100_000)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since many tests wait for a process, a browser or a lock."""
    return None if os.getenv("PYTEST_XDIST_AUTO_NUM_WORKERS") else _cores() + 1


class Cli:
    """The real command, in its own process."""

    def __init__(self):
        self._forks = Forks() if sys.platform == "linux" else None

    def run(self, arguments, env=None, **options):
        if self._forks and not (env or options):
            return self._forks.run(arguments)
        return subprocess.run(
            [*COMMAND, *arguments],
            capture_output=True,
            encoding="utf-8",
            env=os.environ | (env or {}),
            timeout=SECONDS,
            **options,
        )

    def close(self):
        if self._forks:
            self._forks.close()

    def __call__(self, *arguments, status=0, **options):
        result = self.run(list(map(str, arguments)), **options)
        assert result.returncode == status, result.stderr
        # Whether this note comes depends on the cache of machine code, and so on the other tests.
        result.stderr = re.sub(r"note: compiling machine code.*\n", "", result.stderr or "")
        return result

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--format", "json", **options).stdout)

    def csv(self, *arguments, **options):
        return list(
            csv.DictReader(io.StringIO(self(*arguments, "--format", "csv", **options).stdout))
        )

    def error(self, *arguments, **options):
        """The message of a refusal, which must be one line and the only output."""
        result = self(*arguments, status=2, **options)
        assert result.stdout == ""
        (line,) = result.stderr.splitlines()
        assert line.startswith("error: ")
        return line

    def start(self, *arguments, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([*COMMAND, *map(str, arguments)], text=True, **pipes | options)


@pytest.fixture(scope="session")
def cli():
    with closing(Cli()) as cli:
        yield cli


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CARULES_DB", raising=False)


@pytest.fixture(scope="session")
def standard(tmp_path_factory):
    """The standard set. Tests must not write to it."""
    folder = tmp_path_factory.getbasetemp()
    folder = (folder.parent if os.getenv("PYTEST_XDIST_WORKER") else folder) / "standard"
    with FileLock(f"{folder}.lock"):  # the processes of one run share it
        folder.mkdir(exist_ok=True)
        db = Database(folder / "standard.db")
        db.build()
    return db


@pytest.fixture(scope="session")
def compiled_line_search(tmp_path_factory):
    """The search for gliders in the cache. One process compiles it, and the others wait."""
    with FileLock(tmp_path_factory.getbasetemp().parent / "compiling.lock"):
        gliders(110, tries=1), gliders(170, "1")


@pytest.fixture(scope="session")
def compiled_searches(tmp_path_factory, compiled_line_search):
    """Both searches in the cache, so that no server has to compile them again."""
    with FileLock(tmp_path_factory.getbasetemp().parent / "compiling.lock"):
        gliders("life", tries=1_000)


@pytest.fixture(scope="session")
def _elementary_file(tmp_path_factory):
    db = Database(tmp_path_factory.mktemp("elementary") / "elementary.db")
    db.build("p2l1r1")
    return db.path


@pytest.fixture
def db(_elementary_file, tmp_path):
    """The elementary rules in this test's own carules.db."""
    return Database(shutil.copy(_elementary_file, tmp_path / "carules.db"))


@pytest.fixture
def wait_until():
    def wait(condition):
        deadline = time.monotonic() + 60
        while not (result := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return result

    return wait


@pytest.fixture
def named(db):
    for code, name in enumerate(HOSTILE):
        db.add(code, name=name, note="line\nbreak \x1b[31m")
    return db


@pytest.fixture
def old(tmp_path):
    """A file written by the first release, as this test's carules.db."""
    released = Path(__file__).parent / "released" / "0001.db"
    return Database(shutil.copy(released, tmp_path / "carules.db"))


@pytest.fixture
def read_only(monkeypatch):
    """A copy of a database in a folder that cannot be written. It must stay as it is."""

    @contextmanager
    def copy_of(db):
        # Root ignores permissions, so it plays another user, who may be unable to read the code:
        # all of that is loaded first, and the rest is copied.
        warm = Database(shutil.copy(db.path, "warm.db"))
        warm.add(30)
        warm.query("family"), warm.check()
        user = os.geteuid()
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as shipped:
            shutil.copytree(bundled("migrations"), Path(shipped, "migrations"))
            for module in (access, migrate):
                monkeypatch.setattr(module, "bundled", lambda name: Path(shipped, name))
            copy = Database(shutil.copy(db.path, folder))
            for path, mode in ((copy.path, 0o444), (folder, 0o555), (shipped, 0o755)):
                Path(path).chmod(mode)
            monkeypatch.chdir(folder)
            os.seteuid(user or 65_534)
            try:
                yield copy
            finally:
                os.seteuid(user)
            assert list(Path(folder).iterdir()) == [copy.path]
            assert copy.path.read_bytes() == db.path.read_bytes()

    return copy_of


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    programs = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    if not (program := next(filter(None, programs), None)) and not os.getenv("CI"):
        pytest.skip("the tests of pages need Chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)
