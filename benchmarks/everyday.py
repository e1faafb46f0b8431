"""The standard build, the commands used most, and lookups in the sqlite3 shell."""

import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from timing import carules, report, timed

LOOKUPS = [
    "rules where label = 'p2l1r2-27030'",
    "relations where source = 'p3l0r1-453'",
    "relations where target = 'p2l1r1-110'",
    "layers where label = 'p2l1r2-27030'",
]
SMALL = "where space = 'p2l1r1'"
EDGES = f"rules join relations on source = label {SMALL}"
QUERIES = {
    "a correlated subquery": (
        f"select (select count(*) from relations where source = label) from rules {SMALL}",
        0.1,
    ),
    "a join with DISTINCT": (f"select distinct target from {EDGES}", 0.1),
    "a join with GROUP BY": (f"select kind, count(*) from {EDGES} group by kind", 0.1),
    "either end": (
        "select * from relations where source = 'p2l1r1-110' or target = 'p2l1r1-110'",
        0.1,
    ),
    "a recursive walk from 110": (
        """with recursive walk(label) as (select 'p2l1r1-110' union select target from walk
        join relations on source = label and kind not in ('range', 'base')) select * from walk""",
        0.1,
    ),
    "LEFT JOIN relations": (
        f"select * from rules left join relations on source = label {SMALL}",
        0.1,
    ),
    "LEFT JOIN constructors": (
        f"select * from rules left join constructors using (label) {SMALL}",
        0.1,
    ),
    "LEFT JOIN rules": (
        "select * from rules a left join rules b on b.label = a.family where a.space = 'p2l1r1'",
        0.1,
    ),
    "all edges by kind": ("select kind, count(*) from relations group by kind", 1.5),
}


def slowest_page(db):
    command = [sys.executable, "-m", "carules", "serve", "--port", "0", "--db", db]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        address = server.stdout.readline().strip()
        fetch = build_opener(ProxyHandler({})).open
        fetch(address).read()
        rules = ("110", "p2l3r3-12345", "p3l1r1-2046T", "p5l1r1-12345", "p2l6r6-12345", "life")
        pages = [f"rule/{r}" for r in rules] + [f"space/{s}" for s in ("p2l1r2", "k3r1", "moore")]
        seconds = max(timed(lambda p=p: fetch(f"{address}{p}").read(), 1)[0] for p in pages)
        server.terminate()
    return seconds


with tempfile.TemporaryDirectory() as folder:
    db, page = Path(folder, "standard.db"), Path(folder, "atlas.html")
    build = carules("build", "--db", db)
    report("build", build.seconds, "s", most=15)
    report("  memory", build.megabytes, "MB", most=400)
    report("  file", db.stat().st_size / 1e6, "MB", most=370)
    report("show 110", carules("show", 110, "--db", db, repeats=9).seconds, "s", most=0.4)
    for where, path in (("from the file", db), ("without a file", Path(folder, "none.db"))):
        cost = carules("table", "s5", "--db", path, repeats=5)
        report(f"table s5, {where}", cost.seconds, "s", most=1.5)
    for lookup in LOOKUPS:
        shell = ["sqlite3", db, f"select * from {lookup}"]
        seconds, _ = timed(lambda s=shell: subprocess.run(s, check=True, capture_output=True), 9)
        report(lookup, seconds * 1000, "ms", most=20)
    with closing(sqlite3.connect(db)) as connection:
        for name, (sql, most) in QUERIES.items():
            seconds, _ = timed(lambda sql=sql: connection.execute(sql).fetchall())
            report(name, seconds, "s", most=most)
    for kind in ("graphml", "gexf", "dot", "json"):
        cost = carules("graph", "p2l1r2", "-o", Path(folder, f"graph.{kind}"), "--db", db)
        report(f"graph p2l1r2 as .{kind}", cost.seconds, "s", most=8)
        report("  memory", cost.megabytes, "MB", most=400)
    placements = [f"p2l{left}r{3 - left}" for left in range(4)] + ["p3l0r1", "p3l1r0"]
    cost = carules("graph", *placements, "-o", Path(folder, "graph.gexf"), "--db", db)
    report("the graph of all six large spaces", cost.megabytes, "MB", most=2000)
    report("the slowest page of six rules and three spaces", slowest_page(db), "s", most=0.5)
    carules("measure", "p3l0r1", "p2l2r2", "--db", db)  # compiles
    report("measure p2l1r2", carules("measure", "p2l1r2", "--db", db).seconds, "s", most=16)
    carules("atlas", "p2l1r2", "-o", page, "--db", db)
    report("atlas p2l1r2", page.stat().st_size / 1e6, "MB", most=3)
