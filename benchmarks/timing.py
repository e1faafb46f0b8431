"""What the benchmarks share: timing whole processes and reporting against a target."""

import os
import sqlite3
import statistics
import subprocess
import sys
import time
from contextlib import closing
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def carules(*arguments, repeats=1, statuses=(0,)):
    """The median time and the peak memory of a whole `carules` process."""
    costs = []
    for _ in range(repeats):
        began = time.perf_counter()
        command = [sys.executable, "-m", "carules", *map(str, arguments)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        if os.waitstatus_to_exitcode(status) not in statuses:
            sys.exit(f"carules {arguments} failed")
        kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
        costs.append(Cost(time.perf_counter() - began, kilobytes * 1024 / 1e6, output))
    seconds = statistics.median(cost.seconds for cost in costs)
    return Cost(seconds, max(cost.megabytes for cost in costs), output)


def timed(function, repeats=5):
    """The median seconds of a call, and its result."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - began)
    return statistics.median(times), result


def scalar(path, sql):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(sql).fetchone()[0]


def report(what, measured, unit, *, most=None, least=None):
    met = measured <= most if least is None else measured >= least
    target = f"at most {most:g}" if least is None else f"at least {least:g}"
    print(f"{what:52} {measured:9.3g} {unit:3} {target:15} {'ok' if met else 'MISSED'}", flush=True)


def expect(what, found, wanted):
    if found != wanted:
        sys.exit(f"{what} gave {found}, not {wanted}")
