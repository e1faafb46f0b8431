"""Spaceships, against a plain run of sets of cells."""

from pathlib import Path

import pytest
from planar_reference import label, live_cells, plane_step

import carules
from carules import Rule2D, Space2D
from carules.notation.patterns import read_pattern

GLIDER = "bo$2bo$3o!"
# Life, but a cell also survives if only its bottom right neighbor is dead. One mirror is left.
LOPSIDED_LIFE = (
    "MAPARYXfhZofugWaH7oaIDogBZofuhogOiAaIDogIAAgAAWaH7oaIDogGiA6ICAAIAAaIDogIAAgACAAIAAAAAAAg"
)


def flight(rule, pattern, most):
    first = live = live_cells(read_pattern(pattern, "it").cells)
    background = 0
    for t in range(1, most + 1):
        live, background = plane_step(rule, live, background)
        if live and not background:
            dy, dx = (a - b for a, b in zip(min(live), min(first), strict=True))
            if live == {(y + dy, x + dx) for y, x in first}:
                return t, dx, dy
    return None


def test_life(cli):
    found = cli.json("gliders", "life", "--tries", 100_000)
    glider, lightweight = (ship for ship in found if ship["period"] == 4)
    assert list(glider.values()) == [4, 1, 1, 0.25, 5, GLIDER, "B3/S23", "B3678/S0235678"]
    assert list(lightweight.values())[:5] == [4, 2, 0, 0.5, 9]


@pytest.mark.parametrize("rule", ["B36/S245", "B2/S", "B25/S4", "B026/S1", "B01456/S1", "B245/S3H"])
def test_finds_fly_in_just_their_range(rule):
    found = carules.gliders(rule, tries=30_000)
    assert len(found)
    for row in found.head(2).itertuples():
        least, greatest = (Rule2D.parse(text) for text in (row.min_rule, row.max_rule))
        for text in (rule, row.min_rule, row.max_rule):
            assert flight(text, row.pattern, row.period) == (row.period, row.dx, row.dy)
        for bit in range(2 * len(least.outputs) // 2):
            if not (least.code ^ greatest.code) >> bit & 1:
                other = label(least.code ^ 1 << bit, least.space)
                start = live_cells(read_pattern(row.pattern, "it").cells), 0
                own, changed = start, start
                runs = [
                    (own := plane_step(rule, *own)) == (changed := plane_step(other, *changed))
                    for _ in range(row.period)
                ]
                assert not all(runs), other


@pytest.mark.parametrize(
    ("rule", "motions"),
    [
        ("tlife", {(4, 1, 1), (5, 1, 0)}),  # the glider and the T
        (LOPSIDED_LIFE, {(4, 1, 1), (4, 1, -1), (4, -1, -1)}),
        ("B026/S15c", {(4, 2, 2)}),  # it strobes, and keeps a ship of B026/S1
    ],
)
def test_other_rules_of_two_colors(rule, motions):
    found = list(carules.gliders(rule, tries=4_000).itertuples())
    assert motions <= {(row.period, row.dx, row.dy) for row in found}
    for row in found:
        for text in (rule, row.min_rule, row.max_rule):
            run = Rule2D.parse(text).evolve(row.pattern, row.period, boundary="infinite")
            assert live_cells(run[-1]) == {(y + row.dy, x + row.dx) for y, x in live_cells(run[0])}


def test_a_rule_that_only_moves_its_cells():
    found = carules.gliders("{2,2,{{2,-1}}}", tries=20)
    assert found[["period", "dx", "dy", "population"]].values.tolist() == [[1, 1, -2, 1]]


@pytest.mark.parametrize(
    ("rule", "words"),
    [("B1/S", "growth is always"), ("B4/S23", "growth is never"), ("AntiLife", "its gc, B3/S23")],
)
def test_proofs_that_there_is_none(cli, rule, words):
    assert words in cli("gliders", rule, status=1).stderr


def test_a_given_pattern(cli):
    def motion(*arguments):
        return [tuple(row.values())[:3] for row in cli.json("gliders", *arguments)]

    Path("up.rle").write_text("x = 3, y = 3, rule = B36/S23\n3o$o$bo!")
    assert motion("up.rle") == [(4, -1, -1)]
    assert motion("life", "--init", "111") == [(2, 0, 0)]
    assert motion("/2/3", "--init", "21/21") == [(1, 1, 0)]
    assert "gone after 1 step" in cli("gliders", "life", "--init", "11", status=1).stderr
    assert "another pattern" in cli("gliders", "life", "--init", "11/10", status=1).stderr
    assert "two colors" in cli.error("gliders", "/2/3")


def test_none_in_the_von_neumann_rules_without_b0():
    assert {rule.growth for rule in Space2D("von-neumann").rules()} == {None, "always", "never"}
