"""Gliders in one dimension, against the published ones and a plain run on a long ring."""

import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from reference import cells, rules, step, text

import carules
from carules import CarulesError, Rule

pytestmark = pytest.mark.usefixtures("compiled_line_search")
ETHER = "00010011011111"
COOKS = {(3, 2), (4, -2), (7, 0), (10, 2), (12, -6), (15, -4), (30, -8), (36, -4), (42, -14)}
A, B = "(00110111110001)(11000100110111)", "(00100110111110)(10111110001001)"


def flight(rule, pattern, most):
    """The least period and the shift, seen far from where the ring closes."""
    left, core, right = re.fullmatch(r"\((\d+)\)(\d*)\((\d+)\)", pattern).groups()
    reach = max(rule.left, rule.right)
    repeats = 3 * most * reach // len(left) + 4
    first = row = cells(left * repeats + core + right * repeats)
    start, length = 2 * most * reach, len(first) - 4 * most * reach
    for t in range(1, most + 1):
        row = tuple(step(rule, row))
        for shift in range(-t * reach, t * reach + 1):
            if row[start + shift :][:length] == tuple(first[start:][:length]):
                return t, shift
    return None


@pytest.mark.parametrize(
    ("rule", "background", "kinds"),
    [
        ("110", ETHER, COOKS),  # Cook 2004
        ("54", "0001", {(2, 2), (2, -2), (4, 0)}),
        ("184", "01", {(1, 1), (1, -1)}),
        ("p2l2r2-20T", "0", {(1, 0), (2, 0), (9, 1), (9, -1), (22, 0)}),  # NKS, section 6.8
        ("p3l1r1-1329T", "0", {(78, 0), (7, 0), (2, 0), (31, 7), (31, -7), (9, 0)}),
        ("p2l2r2-1771466134", "01", {(1, -1), (2, 0), (4, -2)}),
    ],
)
@pytest.mark.compiled
def test_the_published_gliders(rule, background, kinds):
    found = carules.gliders(rule).query("background == @background")
    own = set(zip(found["period"], found["shift"], strict=True))
    assert own >= kinds and (rule not in ("54", "184") or own == kinds)
    for row in found.query("period < 32").itertuples():
        assert flight(Rule.parse(rule), row.pattern, row.period) == (row.period, row.shift)
        assert row.speed == row.shift / row.period


@given(rules(((2, 1), (2, 2), (2, 3), (2, 4), (3, 1), (3, 2), (4, 2))))
@pytest.mark.compiled
def test_whatever_is_found_flies(rule):
    for row in carules.gliders(rule, tries=8).query("period < 9").itertuples():
        if rule.rho > 1:
            assert flight(rule, row.pattern, row.period) == (row.period, row.shift)
        assert carules.gliders(rule, row.pattern).values.tolist() == [list(row[1:])]


def test_gliders_side_by_side_are_not_one(cli):
    rule = "p3l1r1-1329T"
    found = carules.gliders(rule).query("background == '0' and shift == 0").set_index("period")
    products = {math.lcm(a, b) for a in (2, 7, 9) for b in (2, 7, 9) if a != b}
    assert not products & set(found.index)
    pair = f"{found['pattern'][2]} {found['pattern'][7]}"
    assert "side by side, with period 14" in cli("gliders", rule, "--init", pair, status=1).stderr


@pytest.mark.parametrize(
    ("rule", "pattern", "words"),
    [
        (0, "101", "after 1 step it is only the background"),
        (184, "(0)(1)", "two different backgrounds"),
        (4, "(0)1011(0)", "it is (0)1(0)"),
        (90, "1", "the limit"),
    ],
)
def test_what_is_no_glider(caplog, monkeypatch, rule, pattern, words):
    monkeypatch.setattr(carules.limits, "GLIDER_WORK", 10_000)
    assert carules.gliders(rule, pattern).empty and words in caplog.text


def test_the_command(cli):
    assert cli.json("gliders", 110, "--init", A) == [
        {"background": ETHER, "period": 3, "shift": 2, "speed": 2 / 3, "pattern": A}
    ]
    none = cli("gliders", 30, "--tries", 50, status=1)
    assert none.stdout == "" and "50 random starts" in none.stderr and "not prove" in none.stderr
    cli("gliders", 54, "--tries", 200, "-o", "gliders.png")
    assert {(0, 0, 0), (189, 194, 198)} & {c for _, c in Image.open("gliders.png").getcolors(999)}
    assert "at most 1,000,000" in cli.error("gliders", 110, "--tries", 10**7)


@given(rules(), st.data())
def test_running_between_endless_backgrounds(rule, data):
    word = st.lists(st.integers(0, rule.colors - 1), min_size=1, max_size=4).map(text)
    left, core, right = data.draw(st.tuples(word, word, word))
    diagram = rule.evolve(f"({left}){core}({right})", 3, width=len(core))
    row, start = cells(left * 40 + core + right * 40), 40 * len(left) - 3 * rule.right
    for shown in diagram.tolist():
        assert shown == list(row[start:][: len(core) + 3 * (rule.rho - 1)])
        row = step(rule, row)


def test_two_gliders_collide(cli):
    """In rule 110, A and B can leave nothing but the ether."""
    early, *_, late = (text(row) for row in Rule(110).evolve(f"{A} +20 {B}", 60).tolist())
    assert early not in ETHER * 30 and late in ETHER * 30
    assert cli("run", 110, "--init", A, "--steps", 2, "--format", "csv").stdout.count("\n") == 3
    assert "own backgrounds" in cli.error("run", 110, "--init", A, "--boundary", "ring")


@pytest.mark.parametrize("row", ["(0)1(2)", "(0)1()", "(0)1(0", "(0)1(0) (01)(01)"])
def test_bad_endless_rows(row):
    with pytest.raises(CarulesError):
        Rule(204).evolve(row, 1)


def test_a_blinking_cell_is_one_glider():
    assert carules.gliders(1, "1")[["period", "shift"]].values.tolist() == [[2, 0]]
