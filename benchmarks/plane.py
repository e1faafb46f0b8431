"""Planar rules: lookups, the sweep of the Moore space, and cycles. It takes about four minutes."""

import json
import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np
from timing import carules, expect, report, scalar, timed

from carules import Rule2D
from carules.plane import fate
from carules.plane.compiled import soups, words

QUERIES = [
    "select growth, strobing, count(*) from rules2d group by 1, 2",
    "select stripes, avg(sensitivity) from rules2d group by 1",
    "select count(distinct representative) from rules2d",
    "select label from rules2d where birth like '%3%' order by sensitivity desc limit 10",
]

codes = np.random.default_rng(0).integers(0, 2**18, 2_000).astype(np.uint64)
torus = words.as_words(fate.starts(2, 0)[1])
seconds, _ = timed(lambda: soups.step_tori(codes, words.corners_of("moore"), torus, fate.STEPS))
updates = len(codes) * fate.STEPS * fate.TORUS_WIDTH**2
report("cell updates of many rules, one core", updates / seconds, "/s", least=5e9)

for steps in (1, 10, 100):
    times = []
    for soup in np.random.default_rng(0).integers(0, 2, (10, 32, 32)):
        later = Rule2D.parse("life").evolve(soup, steps, width=32, height=32)[-1]
        grid = "/".join("".join(map(str, row)) for row in later)
        options = "--limit", 1, "--timeout", 20
        times.append(carules("preimages", "life", grid, *options, statuses=(0, 2)).seconds)
    what = f"a predecessor of 32 by 32 cells, after {steps} steps"
    report(what, np.median(times), "s", most=3)
    report(f"  the slowest; {sum(t > 20 for t in times)} of 10 gave up", max(times), "s", most=3)

carules("cycles", "life", "--width", 5, "--height", 4)  # compiles
cost = carules("cycles", "life", "--width", 5, "--format", "json")
found = {row["period"]: row["cycles"] for row in json.loads(cost.output)}
expect("cycles", found, {1: 3_456, 2: 1_225, 3: 200, 4: 200, 5: 20, 10: 60, 20: 20})
report("cycles life --width 5", cost.seconds, "s", most=15)
report("  memory", cost.megabytes, "MB", most=1000)

with tempfile.TemporaryDirectory() as folder:
    carules("build", "planar", "--db", db := Path(folder, "plane.db"))
    report("show life", carules("show", "life", "--db", db, repeats=9).seconds, "s", most=0.5)
    shell = ["sqlite3", db, "select * from rules2d where label = 'B3/S23'"]
    seconds, _ = timed(lambda: subprocess.run(shell, check=True, capture_output=True), 9)
    report("a rule's row", seconds * 1000, "ms", most=20)
    with closing(sqlite3.connect(db)) as connection:
        for sql in QUERIES:
            seconds, _ = timed(lambda sql=sql: connection.execute(sql).fetchall())
            report(sql[:52], seconds, "s", most=0.3)
    cost = carules("measure", "moore", "--db", db)
    expect("measured rules", scalar(db, "select count(*) from behaviors2d"), 2**18)
    report("measure moore", cost.seconds, "s", most=300)
    report("  memory", cost.megabytes, "MB", most=500)
