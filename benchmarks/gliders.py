"""The searches for gliders and spaceships, once compiled. It takes about fifteen minutes.

With a path as its argument, it keeps the database there.
"""

import json
import logging
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from timing import carules, expect, report, scalar, timed

from carules import gliders

COOKS = [(3, 2), (4, -2), (7, 0), (10, 2), (12, -6), (15, -4), (30, -8), (36, -4), (42, -14)]
LOWEST_BIRTH_IS_3 = "select count(distinct label) from spaceships where label glob 'B3*[0-9S]'"
QUERIES = {
    "one rule's spaceships": ("select * from spaceships where label = 'B3/S23'", 0.1),
    "the rules that have any": ("select count(distinct label) from spaceships", 2),
}


def search(most, *arguments):
    """The rows of `gliders`, once its time is reported."""
    carules("gliders", *arguments)  # compiles
    cost = carules("gliders", *arguments, "--format", "json", repeats=3)
    report(f"gliders {' '.join(arguments)}", cost.seconds, "s", most=most)
    return json.loads(cost.output)


expect("rule 110", [(row["period"], row["shift"]) for row in search(3, "110")], COOKS)
expect("Life", [round(1 / row["speed"]) for row in search(5, "life")], [3, 4, 2])
expect("c/3", [row["period"] for row in search(3, "life", "--period", "3", "--dx", "1")], [3])


def every_shift_of_code_20():
    motions = [(t, shift) for t in range(1, 6) for shift in range(-2 * t, 2 * t + 1)]
    return {m: len(gliders("p2l2r2-20T", period=m[0], shift=m[1], background="0")) for m in motions}


logging.disable(logging.WARNING)
seconds, found = timed(every_shift_of_code_20, 1)
expect("code 20", [found[motion] for motion in ((1, 1), (2, 1), (3, 1), (4, 3))], [1, 1, 0, 0])
report("code 20, every shift for periods up to 5", seconds, "s", most=5)

with tempfile.TemporaryDirectory() as folder:
    db = Path(sys.argv[1]) if sys.argv[1:] else Path(folder, "hunt.db")
    carules("build", "p2l1r1", "p2l1r2", "planar", "--db", db)  # without the catalog
    for space, most in (("p2l1r1", 10), ("p2l1r2", 300), ("hexagonal", 60), ("moore", 600)):
        cost = carules("hunt", space, "--db", db)
        report(f"hunt {space}", cost.seconds, "s", most=most)
    report("  memory", cost.megabytes, "MB", most=1000)
    found = scalar(db, LOWEST_BIRTH_IS_3)
    report(f"B3 rules with a ship: {found:,} of Eppstein's 10,736", found, "", least=7_500)
    with closing(sqlite3.connect(db)) as connection:
        for name, (sql, most) in QUERIES.items():
            seconds, _ = timed(lambda sql=sql: connection.execute(sql).fetchall())
            report(name, seconds, "s", most=most)
