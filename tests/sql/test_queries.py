import re
import shutil
import signal
import subprocess
import time
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import planar_reference as planar
import pytest
import reference as ref

from carules import CarulesError, Rule, emulations
from carules.catalog.ships import catalog_ships
from carules.plane.names import NAMES
from carules.sql.saved import saved_queries

ENDLESS = "with recursive n(i) as (select 1 union all select i + 1 from n) select {} from n"
TABLES = {code: ref.table_of(Rule(code)) for code in range(256)}


def elementary(*codes):
    return [f"p2l1r1-{code}" for code in codes]


def hexagonal_speeds():
    ships = [ship for ship in catalog_ships() if ship.space == "hexagonal"]
    return {(code, ship.dx / ship.period) for ship in ships for code in ship.codes()}


def range_4_without_a_permutive_end():
    tables = (ref.table_of(Rule(c, 2, 1, 2)) for c in range(2**16) if c.bit_count() == 8)
    return [
        f"p2l1r2-{ref.code_of(table, 2)}"
        for table in tables
        if all(len({(s[::way][1:], a) for s, a in table.items()}) < 16 for way in (1, -1))
        and ref.is_surjective(table, 2)
        and ref.range_of(ref.core(table, 2)) == 4
    ]


def turn_counts():
    counts = Counter(sum(part[-1] for part in ref.layers(t, 2)) for t in TABLES.values())
    return [counts[turns] for turns in sorted(counts)]


def is_idempotent(rule):
    once = (ref.open_step(rule, word) for word in ref.words(2, 5))
    return all(ref.open_step(rule, row) == row[1:2] for row in once)


def images_of(code):
    return [ref.code_of(image, 2) for image in ref.images(TABLES[code], 2)]


# Each saved query: its parameters, a column, and what that column must hold.
KURKA = ["almost equicontinuous", "equicontinuous", "positively expansive", "sensitive"]
EXPECTED = {
    "crosstab": ({"source": "kurka", "against": "kurka"}, "value", lambda: KURKA),
    "table_s5": ({}, "rule", lambda: elementary(*sorted({min(images_of(c)) for c in TABLES}))),
    "class": ({"rule": 30}, "label", lambda: elementary(30, 86, 135, 149)),
    # A core with four images, at 3 placements of range 3 and with 2 paddings at 4 of range 4.
    "family": ({}, "kappa", lambda: [3] * (4 * 3 + 4 * 2 * 4)),
    "edges": ({"rule": "p2l0r0-0"}, "target", lambda: [
        "p3l0r0-0", "p2l0r0-3", "p2l0r0-3", "p2l0r0-0", "p2l1r0-0", "p2l0r1-0"]),
    "constructor_tree": ({"rule": "W30"}, "part", lambda: [
        "p2l1r1-30", "p2l0r1-14", "p2l0r1-1", "p2l0r0-2", "p2l0r0-3", "p2l0r0-1", "p2l0r0-0"]),
    "built_from": ({}, "color", lambda: [
        str(x) for way in (-1, 1) for table in TABLES.values() for x in (0, 1)
        if all(a == sum(s[::way][1:]) % 2 for s, a in table.items() if s[::way][0] == x)]),
    "kappa_by_space": ({}, "kappa_3", lambda: [0, 0, 0, 4, 4, 4, 68, 68, 68, 68, 0, 0, 0, 0, 4]),
    "self_equivalent": ({}, "label", lambda: elementary(
        *(c for c in TABLES if c in images_of(c)[1:]))),
    "shift_joined": ({}, "second", lambda: elementary(34, 51, 204)),
    "with_kappa": ({"space": "k2r1", "kappa": 3}, "rule", lambda: elementary(110)),
    "selectors": ({}, "label", lambda: elementary(27, 29, 46, 58, 78, 172, 184)),
    "turns_by_kappa": ({}, "rules", turn_counts),
    "totalistic": ({"space": "p2l2r2T"}, "totalistic_code", lambda: list(range(64))),
    "number_conserving": ({}, "label", lambda: elementary(170, 184, 204, 226, 240)),
    "reversible": ({}, "label", lambda: elementary(15, 51, 85, 170, 204, 240)),
    "surjective_not_permutive": ({}, "label", range_4_without_a_permutive_end),
    "stored": ({}, "subsets", lambda: [*["all"] * 9, "totalistic", *["all"] * 4, "totalistic"]),
    "kappa_vs_behavior": ({}, "complex", lambda: [0, 1, 1]),
    "kappa_disagreements": ({"space": "p2l0r1"}, "rule", list),
    "bijective": ({"width": 6}, "label", lambda: elementary(15, 51, 85, 170, 204, 240)),
    "longest_periods": ({"width": 9, "limit": 1}, "longest_period", lambda: [max(
        len(ref.fate(partial(ref.step, Rule(code)), (1, *[0] * 8))[1]) for code in (30, 45, 110))]),
    "longest_orphans": ({"limit": 2}, "label", lambda: elementary(37, 91)),
    "conserved": ({"space": "p2l1r1"}, "label", lambda: elementary(*sorted(
        (c for c in TABLES if Rule(c).conserved), key=lambda c: Rule(c).conserved_block))),
    "nilpotent": ({}, "label", lambda: elementary(0, 255, 8, 64, 239, 253)),
    "idempotent": ({}, "label", lambda: elementary(*(c for c in TABLES if is_idempotent(Rule(c))))),
    "one_output_away": ({}, "label", lambda: elementary(*(110 ^ 1 << n for n in range(8)))),
    "emulated_by": ({"rule": 146}, "host", lambda: sorted(
        (h for c in TABLES for h, g, *_ in emulations(c).to_numpy() if g == "p2l1r1-146"),
        key=lambda label: (len(label), label))),
    "named_planar": ({}, "name", lambda: sorted(
        (names[0] for label, names in NAMES.items() if re.fullmatch(r"B\d*/S\d*", label)),
        key=str.lower)),
    "with_stripes": ({"space": "von-neumann", "rule": 204}, "label", lambda: [
        planar.label(code, "von-neumann") for code in range(1024)
        if all(code >> (2 * (k + 2 * own) + own) & 1 == own for k in range(3) for own in (0, 1))]),
    "self_complementary": ({"space": "von-neumann"}, "label", lambda: [
        planar.label(code, "von-neumann") for code in range(1024)
        if int(f"{code:010b}"[::-1], 2) == 1023 - code]),
    "fate_by_growth": ({}, "unmeasured", lambda: [65_536, 65_536, 65_536, 49_088, 16_448]),
    # These come from the catalog. Cook's glider H moves 18 cells in 92 steps.
    "most_speeds": ({"limit": 1}, "family", lambda: elementary(110)),
    "with_speed": ({"cells": 9, "steps": 46}, "family", lambda: elementary(110)),
    "most_planar_speeds": ({"space": "hexagonal", "limit": 1}, "speeds", lambda: [max(Counter(
        code for code, _ in hexagonal_speeds()).values())]),
    "with_planar_speed": ({"cells": 2, "steps": 1}, "label", list),  # faster than light
    "speeds_by_kappa": ({}, "unhunted", lambda: [0, 0, 0]),
    "stored_planar": ({}, "rules", lambda: [2**14, 2**18, 2**10]),
    "most_complex": ({"limit": 5}, "family", lambda: elementary(110, 54)),
}  # fmt: skip


@pytest.mark.parametrize("name", saved_queries())
def test_saved_query(standard, name):
    parameters, column, expected = EXPECTED[name]
    assert standard.query(name, **parameters)[column].tolist() == expected()
    assert saved_queries()[name].title
    assert saved_queries()[name].description


def test_disagreements_include_the_known_ones(standard):
    found = standard.query("kappa_disagreements").set_index("rule")["behavior"]
    assert found[elementary(40, 54)].tolist() == ["uniform", "complex"]
    assert not set(elementary(0, 30, 110)) & set(found.index)


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="the sqlite3 shell is not installed")
@pytest.mark.parametrize("name", saved_queries())
def test_saved_query_in_the_sqlite3_shell(standard, name):
    sql = saved_queries()[name].sql
    shell = subprocess.run(["sqlite3", standard.path], input=sql, capture_output=True, text=True)
    assert shell.stderr == ""
    with standard.rows(name) as (_, rows):  # the header's defaults are those in the SQL
        firsts = ["" if row[0] is None else str(row[0]) for row in rows]
    assert [line.split("|")[0] for line in shell.stdout.splitlines()] == firsts
    assert firsts


def test_sql_from_anywhere(db, cli):
    sql = "select kappa from rules where space = :s group by 1 having count(*) > :n"
    Path("q.sql").write_text(sql, "utf-16")
    values = ["--param", "n=125", "--param", "s=p2l1r1"]
    for source, stdin in ((sql, None), ("q.sql", None), ("-", sql)):
        assert cli.json("query", source, *values, input=stdin) == [{"kappa": 1}]
    assert len(cli.json("query", "class.sql", "--param", "rule=110")) == 4
    assert cli.json("query", "select :a as a, :b as a", "--param", "a=0.5", "--param", "b='1'") == [
        {"a": 0.5, "a_": "1"}
    ]
    typed = db.query("select typeof(:n) as n, :big as big", n=np.int64(3), big=2**70)
    assert typed.iloc[0].tolist() == ["integer", str(2**70)]
    assert db.query("select * from json_each('[1]')")["value"].tolist() == [1]
    assert list(db.query("select label, p from rules where 0")) == ["label", "p"]


@pytest.mark.parametrize(
    "sql",
    [
        "delete from names",
        "drop view rules",
        "update rules set kappa = 1",
        "update sqlite_master set sql = ''",
        "create temp table t (x)",
        "attach 'other.db' as other",
        "vacuum into 'other.db'",
        "vacuum",
        "pragma journal_mode = wal",
        "pragma writable_schema = on",
        "select 1; delete from names",
        "with x as (select 1) insert into names select 1, 2, 3",
        "select load_extension('other')",
    ],
)
def test_a_query_cannot_write(db, sql):
    before = db.path.read_bytes()
    with pytest.raises(CarulesError, match=r"read-only|one statement"):
        db.query(sql)
    assert db.path.read_bytes() == before
    assert list(db.path.parent.iterdir()) == [db.path]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["select kapa from rules"], "nearest is kappa"),
        (["select * from rulez"], "nearest is rules"),
        (["famly"], "nearest is family"),
        (["select :k"], "--param k="),
        (["select :k", "--param", "j=1"], "no parameter 'j'"),
        (["family", "--param", "rule=300"], "beyond p2l1r1"),
        (["select 1 from rules where space = p2l1r1"], "single quotes"),
        (["with_kappa", "--param", "space=k3r1T"], "space=p3l1r1"),
        (["selec 1"], "not valid"),
        (["-- nothing"], "--help"),
        (["missing.sql"], "cannot read"),
        ([ENDLESS.format("count(*)"), "--timeout", "0.1"], "--timeout"),
    ],
)
def test_errors_name_the_fix(db, cli, arguments, words):
    assert words in cli.error("query", *arguments)


def test_no_false_empty_answers(db, cli):
    by_code = "select label from rules where code = :rule"
    assert cli.json("query", by_code, "--param", "rule=110") == [{"label": "p2l1r1-110"}]
    Path("mine.sql").write_text(saved_queries()["class"].sql)
    assert len(cli.json("query", "mine.sql", "--param", "rule=30")) == 4
    assert "'p2l1r1'" in cli("query", "select count(*) from rules where space = 'k2r1'").stderr
    assert "nothing of p2l2r2" in cli("query", "reversible", "--param", "space=k2r2").stderr
    assert cli("query", "reversible").stderr == ""
    rules = db.query("select * from rules where space = :s", {"s": "p2l1r1"})
    assert len(rules[~rules["monotonic"]]) == 256 - 104


def test_ctrl_c_stops_a_query(db, cli):
    # Enough rows to prove that it runs, and then a search that never ends.
    with cli.start("query", ENDLESS.format("i") + " where i < 9000", "--format", "csv") as process:
        assert process.stdout.read(9) == "i\n1\n2\n3\n4"
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=20)[1]
        assert process.returncode == 130


@pytest.mark.parametrize("style", ["table", "csv", "json", "markdown", "latex"])
def test_rows_stream_and_a_closed_pipe_ends_quietly(db, cli, style):
    with cli.start("query", ENDLESS.format("i"), "--format", style) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


def test_a_users_file_of_the_last_release_keeps_its_parameters(db):
    lines = saved_queries()["class"].sql.splitlines()
    declarations = ("-- param", "-- unstored", "-- topic")
    Path("mine.sql").write_text("\n".join(s for s in lines if not s.startswith(declarations)))
    assert db.query("mine.sql", rule="W30")["label"].tolist() == elementary(30, 86, 135, 149)


def test_a_users_file_declares_parameters_and_checks(db, caplog):
    header = (
        "-- title: Mine\n-- param: which = p2l1r1-30 (rule)\n-- check: select 'of ' || :which\n"
    )
    Path("mine.sql").write_text(header + "select kappa from rules where label = :which")
    assert [db.query("mine.sql", **v)["kappa"][0] for v in ({}, {"which": 110})] == [2, 3]
    assert caplog.messages == ["of p2l1r1-30", "of p2l1r1-110"]
    Path("mine.sql").write_text("-- title: Mine\n-- check: delete from rules\nselect 1")
    with pytest.raises(CarulesError, match="read-only"):
        db.query("mine.sql")
