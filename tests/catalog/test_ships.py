"""The catalog's gliders and spaceships, in the standard set and on a rule's card."""

import re
import runpy
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
from planar_reference import NEIGHBORS, code_and_space

from carules import CarulesError
from carules.catalog.files import SOURCE, read_effort, space_and_code
from carules.catalog.gliders import catalog_gliders
from carules.catalog.ships import CatalogShip, add_ships, catalog_ships, ships_of
from carules.pipeline import check
from carules.pipeline.check_gliders import glider_flies
from carules.pipeline.extend_catalog.hunts import hunt_space
from carules.store import catalog as storing

SCRIPT = Path(__file__).parents[2] / "scripts" / "make_catalog.py"
HEAVYWEIGHT = "3b2o$bo4bo$o$o5bo$6o!"
GLIDER = CatalogShip("B3/S23", "B3678/S0235678", 4, 1, 1, 5, "bo$2bo$3o!")


def rows(db, sql):
    with sqlite3.connect(db.path) as connection:
        return connection.execute(sql).fetchall()


def test_the_standard_set_has_it_all(standard):
    sql = f"""select distinct min_rule, max_rule, period, dx, dy, population, pattern
        from spaceships where source = '{SOURCE}'"""
    assert sorted(rows(standard, sql)) == sorted(catalog_ships())
    sql = "select count(distinct label) from spaceships where label glob 'B3*[0-9S]'"
    assert rows(standard, sql)[0][0] >= 9_000
    sql = (
        "select label, period, dx, dy, pattern from spaceships where label in ('B3/S23', 'B2/S34H')"
    )
    assert rows(standard, sql) == [
        (rule, *ship.kind, ship.pattern)
        for rule in ("B2/S34H", "B3/S23")
        for ship in ships_of(*space_and_code(rule))
    ]
    assert standard.hunt("p2l1r1", "planar") == 0


def flight(ship):
    """A ship's cells at each step, and the cases that it meets, as the bits of a rule's code.

    A grid is one integer, which makes this quick enough for the whole catalog.
    """
    code, space = code_and_space(ship.min_rule)
    lines = re.sub(r"(\d+)(\D)", lambda run: int(run[1]) * run[2], ship.pattern[:-1]).split("$")
    margin = ship.period + 2
    width, height = max(map(len, lines)) + 2 * margin, len(lines) + 2 * margin
    text = "".join(line.ljust(width, "b") for line in lines)[::-1]
    cells = int(text.replace("b", "0").replace("o", "1"), 2) << margin * (width + 1)
    full, shifts = 2 ** (width * height) - 1, [y * width + x for y, x in NEIGHBORS[space]]
    run, met, background = [cells], 0, 0
    for _ in range(ship.period):
        counts = [full]  # the cells with each number of live neighbors
        for shift in shifts:
            near = (cells << shift if shift > 0 else cells >> -shift) ^ full * background
            counts = [a & ~near | b & near for a, b in zip([*counts, 0], [0, *counts], strict=True)]
        live, after = cells ^ full * background, 0
        for case in range(2 * len(counts)):
            if places := counts[case // 2] & (live if case % 2 else ~live):
                met, after = met | 1 << case, after | places * (code >> case & 1)
        background = after & 1
        run.append(cells := after ^ full * background)
    assert not background
    return run, width, met


def test_each_ship_flies_in_just_its_rules():
    for ship in catalog_ships():
        (first, *between, last), width, met = flight(ship)
        assert last == first << ship.dy * width + ship.dx and ship.dx > 0, ship
        shapes = [cells // (cells & -cells) for cells in (first, *between)]
        assert shapes[0] not in shapes[1:] or ship.min_rule.startswith("B0"), ship
        assert first.bit_count() == ship.population
        (least, space), (greatest, _) = map(code_and_space, (ship.min_rule, ship.max_rule))
        assert least & ~met == 0 and greatest == least | 4 ** (len(NEIGHBORS[space]) + 1) - 1 - met
        assert space_and_code(ship.max_rule) == (space, greatest)


def test_check_runs_every_ship_of_the_catalog(db, monkeypatch):
    monkeypatch.setattr(check, "SAMPLE", 1)
    monkeypatch.setattr(storing, "catalog_ships", lambda: catalog_ships()[::400])
    with sqlite3.connect(db.path) as connection:
        storing.store_catalog(connection)
    assert db.check().empty
    with sqlite3.connect(db.path) as connection:
        connection.execute("update ships set pattern = '3o!' where id in (3, 7)")
    assert db.check()["computed"].tolist() == ["no such glider"] * 2


def test_the_stored_families_had_equal_tries(standard):
    assert len(rows(standard, "select distinct tries from hunted where label like 'p2l%'")) == 1


def test_each_glider_flies():
    gliders = catalog_gliders()
    for label, background, period, shift, speed, pattern in gliders:
        assert glider_flies(label, pattern, background, period, shift, speed), (label, pattern)
    cooks = {(3, 2), (4, -2), (7, 0), (10, 2), (12, -6), (15, -4), (30, -8), (36, -4), (42, -14)}
    for label, sign in (("p2l1r1-110", 1), ("p2l1r1-124", -1)):
        assert cooks <= {(one.period, sign * one.shift) for one in gliders if one.label == label}


def test_cards_and_pages_need_neither_a_database_nor_a_search():
    program = """if True:
        import sys
        from carules.cli import main
        for arguments in (["life"], ["124"], ["life", "-o", "life.html"]):
            sys.argv[1:] = ["show", *arguments]
            try:
                main()
            except SystemExit:
                pass
        assert not {"numba", "pysat"} & set(sys.modules)"""
    shown = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout
    assert b"period 3, moves (1, 0)" in shown and b"period 3, shift -2" in shown
    assert "period 3, moves (1, 0)" in Path("life.html").read_text()


@pytest.mark.usefixtures("compiled_searches")
def test_a_users_ships_and_hunts_are_kept(db, monkeypatch):
    Path("mine.rle").write_text(HEAVYWEIGHT)
    db.build("von-neumann"), db.add("life", "B36/S23", file="mine.rle")
    db.hunt("planar", tries=40), db.hunt("moore", tries=7_000), db.hunt("p2l1r1", tries=2, seed=1)
    proven = rows(db, "select label from hunted where tries = 0")
    for checksum in ("of one release", "of the next"):
        monkeypatch.setattr(storing, "checksum", lambda checksum=checksum: checksum)
        with sqlite3.connect(db.path) as connection:
            assert storing.lacks_catalog(connection)
            storing.store_catalog(connection)
        sql = "select period, dx, source from spaceships where label = 'B3/S23' and period < 5"
        assert {(4, 1, "hunt"), (4, 2, "mine"), (3, 1, SOURCE)} <= set(rows(db, sql))
        tries = dict(rows(db, "select label, tries from hunted"))
        assert (tries["B3/S23"], tries["p2l1r1-30"]) == (
            7_000,
            read_effort()["tries"]["p2l1r1-30"] + 2,
        )
        assert rows(db, "select label from hunted where tries = 0") == proven


def test_a_list_comes_before_the_catalog(db, monkeypatch, caplog):
    lightweight = CatalogShip("B3/S23", "B3468/S2378", 4, 2, 0, 9, "b4o$o3bo$4bo$o2bo!")
    monkeypatch.setattr(storing, "catalog_ships", lambda: [lightweight])
    with sqlite3.connect(db.path) as connection:
        storing.store_catalog(connection)
    Path("mine.rle").write_text(HEAVYWEIGHT)
    with pytest.raises(CarulesError, match="kept for the catalog"):
        db.add(file="mine.rle", source=SOURCE)
    db.add(file="mine.rle")
    assert "the catalog has a smaller one of its kind; see `carules show B3/S23`" in caplog.text
    assert rows(db, "select population, source from spaceships where label = 'B3/S23'") == [
        (13, "mine")
    ]


def test_a_catalog_keeps_the_ships_that_are_smallest_somewhere(tmp_path):
    heavier = GLIDER._replace(population=10, max_rule="B3/S23")
    wider = heavier._replace(max_rule="B34/S23")
    add_ships(tmp_path, [heavier, wider]), add_ships(tmp_path, [GLIDER])
    assert sorted(catalog_ships(tmp_path)) == sorted([GLIDER, wider])


@pytest.mark.usefixtures("compiled_searches")
def test_the_script_adds_when_it_runs_for_longer(tmp_path):
    def run(*options):
        command = [sys.executable, SCRIPT, "--folder", tmp_path, "--space", "von-neumann", *options]
        subprocess.run(command, check=True, capture_output=True)
        return catalog_ships(tmp_path)

    first = run("--part", "hunt", "--tries", "500", "--states", "0")
    later = run("--part", "ships", "--minutes", "0.03")
    assert first and {code for s in first for code in s.codes()} < {
        c for s in later for c in s.codes()
    }
    assert read_effort(tmp_path)["tries"] == {"von-neumann": 500}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--workers 0", "workers must be at least 1"),
        ("--minutes nan", "--minutes must be"),
        ("--states 999999999999", "--states must be"),
        ("--part mortality --tries 50", "--tries has no effect"),
        ("--folder damaged", "cannot be read"),
        ("--folder damaged/effort.json", "File exists"),
    ],
)
def test_the_script_refuses_bad_input(options, words, monkeypatch, capsys):
    Path("damaged").mkdir()
    Path("damaged/effort.json").write_text("{")
    monkeypatch.setattr(sys, "argv", ["make_catalog.py", "--folder", "new", *options.split()])
    with pytest.raises(SystemExit) as stop:
        runpy.run_path(str(SCRIPT))["main"]()
    (line,) = capsys.readouterr().err.splitlines()
    assert stop.value.code == 2 and words in line


def test_a_stopped_hunt_keeps_its_finds_but_records_no_effort(tmp_path, compiled_searches):
    class StoppedPool:
        def map(self, function, pieces):
            yield from ((piece, function(piece)) for piece in pieces)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hunt_space(tmp_path, "von-neumann", 500, 0, StoppedPool())
    assert catalog_ships(tmp_path) and read_effort(tmp_path) == {}
