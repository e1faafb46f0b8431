"""Fertile and mortal rules, against plain steps and Eppstein's counts (arXiv:0911.2890)."""

import shutil
import sqlite3
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from planar_reference import code_and_space, label, live_cells, plane_step

from carules import Database
from carules.catalog import mortality
from carules.catalog.mortality import NONE, ImmortalityProof
from carules.notation.rows import read_grid
from carules.pipeline.extend_catalog.mortality import extend_mortality, open_codes
from carules.plane.edge_proofs import Strip, strip_can_vanish
from carules.plane.sat.mortality import Window, proves_immortal

BITS = {"moore": 18, "hexagonal": 14, "von-neumann": 10}


def vanishes(rule, cells):
    return bool(cells) and plane_step(rule, cells) == (set(), 0)


def test_each_pattern_fades_in_just_its_rules():
    patterns = mortality.fading_patterns()
    assert len(patterns) > 50
    for rule, pattern in patterns:
        cells, (code, space) = live_cells(read_grid(pattern, 2)), code_and_space(rule)
        assert vanishes(rule, cells), rule
        if len(cells) < 100:
            more = (code | 1 << bit for bit in range(BITS[space]) if not code >> bit & 1)
            assert not any(vanishes(label(other, space), cells) for other in more), rule


def test_each_proof_holds():
    proofs = mortality.immortality_proofs()
    assert {proof.method for proof in proofs} == {"strip", "window"}
    assert all(proof.holds() for proof in proofs)


@pytest.mark.lowest
def test_a_proof_by_the_solver():
    assert proves_immortal("moore", Window(1, 1, 2), code_and_space("B23/S0")[0])
    assert not proves_immortal("moore", Window(1, 1, 2), code_and_space("B3/S23")[0])


def test_no_kind_of_proof_works_in_a_mortal_rule():
    for rule, _ in mortality.fading_patterns():
        code, space = code_and_space(rule)
        assert all(
            strip_can_vanish(space, Strip(s, d), code) for s, d in product((-1, 0, 1), (1, 4))
        )
        assert not proves_immortal(space, Window(1, 2, 3), code), rule


def test_a_strip_against_every_small_pattern():
    """With a strip of three lines, it is enough to look at the first two after the step."""
    places = list(product(range(3), range(3)))
    starts = [{p for n, p in enumerate(places) if bits >> n & 1} for bits in range(512) if bits & 7]
    for rule in ("B1/S", "B23/S0", "B3/S012", "B2/S0", "B1/SH", "B/S012H"):
        code, space = code_and_space(rule)
        is_seen = any(all(y > 1 for y, _ in plane_step(rule, cells)[0]) for cells in starts)
        assert strip_can_vanish(space, Strip(0, 3), code) == is_seen, rule


def test_the_counts(standard):
    sql = """select mortal, count(*) from growth_and_decay join rules2d using (label)
        where space = 'moore' group by 1"""
    with sqlite3.connect(standard.path) as connection:
        counts = dict(connection.execute(sql))
    assert sum(counts.values()) == 2**17 and counts[None] <= 600
    # Eppstein has 53,214 mortal and 77,563 immortal rules, and 295 that are open.
    assert counts[1] <= 53_214 + 295 and counts[0] <= 77_563 + 295
    for space, bits in BITS.items():
        codes = np.arange(0, 2**bits, 2)
        fades = mortality.first_pattern(space, codes, mortality.fading_patterns()) != NONE
        lasts = mortality.first_proof(space, codes, mortality.immortality_proofs()) != NONE
        assert not (fades & lasts).any()


KNOWN = {
    "B3/S23": [True, True, "o!"],  # the glider; a lone cell dies
    "B1/S": [True, False, None],
    "B2/S": [True, True, "o!"],
    "B/S": [False, True, "o!"],
    "B4/S012345678": [False, False, None],
    "B3/S012345678": [None, False, None],  # its ladders grow, but they are no spaceships
}


@pytest.mark.parametrize("rule", KNOWN)
def test_the_view_and_the_card_agree(standard, cli, rule):
    sql = "select fertile, mortal, fading_pattern from growth_and_decay where label = ?"
    with sqlite3.connect(standard.path) as connection:
        assert list(connection.execute(sql, (rule,)).fetchone()) == KNOWN[rule]
    facts = cli.json("show", rule)
    assert [facts[name] for name in ("fertile", "mortal", "fading_pattern")] == KNOWN[rule]


def test_every_way_to_store_a_rule_fills_the_view(caplog):
    db = Database()
    db.add("life", "B0/S", "tlife"), db.build("von-neumann")
    found = db.query("select * from growth_and_decay").set_index("label")
    assert len(found) == 1 + 2**9 and found.loc["B3/S23", "mortal"]
    assert found["fertile"].isna().sum() == 1 and "carules build" in caplog.text
    Path("glider.rle").write_text("bo$2bo$3o!")
    db.add(file="glider.rle")
    assert db.query("select fertile from growth_and_decay where label = 'B3/S23'").iloc[0, 0]
    old = Database(shutil.copy(Path(__file__).parents[1] / "released" / "0008.db", "old.db"))
    sql = "select label from rules2d where space not null and birth not like '0%' order by 1"
    stored = old.query(sql)["label"].tolist()
    assert old.query("select * from growth_and_decay order by 1")["label"].tolist() == stored != []


@pytest.mark.parametrize(
    "damage",
    [
        "update fading_patterns set pattern = '2o$2o!' where pattern = 'o!'",
        "update immortality_proofs set min_rule = 'B/SV' where id = 0",
        "update immortality_proofs set size = 99 where id = 0",
        "update mortality set fading = 0, proof = null where label = 'B1/SV'",
        "update mortality set fertile = 1 where label = 'B/SV'",
        "delete from fading_patterns where id = 0",
    ],
)
def test_check_takes_nothing_on_trust(monkeypatch, damage):
    for name in ("fading_patterns", "immortality_proofs"):  # those of the smallest space are quick
        own = [row for row in getattr(mortality, name)() if row[0].endswith("V")]
        monkeypatch.setattr(mortality, name, lambda own=own: own)
    (db := Database()).build("von-neumann")
    assert db.check().empty
    with sqlite3.connect(db.path) as connection:
        connection.execute(damage)
    assert not db.check().empty


def test_a_new_catalog_decides_the_von_neumann_rules(tmp_path):
    extend_mortality(tmp_path, "von-neumann", float("inf"), 1)
    assert len(open_codes(tmp_path, "von-neumann"))
    extend_mortality(tmp_path, "von-neumann", float("inf"), 8)
    assert not len(open_codes(tmp_path, "von-neumann"))
    patterns = mortality.fading_patterns(tmp_path)
    assert all(vanishes(rule, live_cells(read_grid(cells, 2))) for rule, cells in patterns)
    assert ImmortalityProof("B1/SV", "strip", 0, -1, 1) in mortality.immortality_proofs(tmp_path)


@pytest.mark.parametrize("color", ["fertile", "mortal"])
def test_as_colors_of_the_grid(cli, color):
    cli("graph", "hexagonal", "--grid", "--color", color, "-o", "grid.svg")
    assert all(word in Path("grid.svg").read_text() for word in (color, "yes", "no value"))
