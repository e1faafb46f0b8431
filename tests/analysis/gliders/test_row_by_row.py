"""The search row by row. What it finds is run again, so a false "none" is what is left to fear."""

from itertools import pairwise, product

import pytest
from planar_reference import live_cells, plane_step

import carules
from carules import CarulesError, OutOfReachError, Rule2D, limits
from carules.analysis.gliders.plane import find_ships
from carules.notation.rows import read_grid
from carules.plane.compiled.row_search import RowSearch, Weighing
from carules.plane.courses import course_of
from carules.plane.lanes import Symmetry
from carules.plane.spaceships import ShipKind
from carules.rule2d import map_of

pytestmark = pytest.mark.usefixtures("compiled_searches")

# Life, but a cell also survives if only its bottom right neighbor is dead. One mirror is left.
LOPSIDED_LIFE = (
    "MAPARYXfhZofugWaH7oaIDogBZofuhogOiAaIDogIAAgAAWaH7oaIDogGiA6ICAAIAAaIDogIAAgACAAIAAAAAAAg"
)
RULES = [
    *("B3/S23", "B35/S126", "B3/S124", "B34/S014", "B345/S126", "B2/S", "B25/S0", "B248/S3"),
    *("B015/S0", "B01/S5", "B013/S126", "B01356/S03", "B014/S05", "B026/S1", "B01345/S245"),
    *("B245/S3H", "B2/S34H", "B24/S35H", "B013/S2H", "B01/S1V"),
]


def phases(rule, cells, period):
    """The cells that differ from the background, for t = 0 to the period."""
    found, state = [cells], (cells, 0)
    for _ in range(period):
        state = plane_step(rule, *state)
        found.append(state[0])
    return found


def lane_widths(rule, ship):
    """The width of a ship's lane for each symmetry that it has, by moving its cells about."""
    run = phases(rule, live_cells(ship.cells), ship.period)[:-1]
    dx, dy = ship.dx, ship.dy
    if rule.endswith(
        "H"
    ):  # the distance from the axis of motion, in lines of cells or half of that
        if (dx, dy) not in ((dy, dy), (2 * dy, dy)):
            return {}
        run = [{(y, x) if dx == dy else (y - x, y) for y, x in cells} for cells in run]
        run = run if dx == dy else [{(-y, x) for y, x in cells} for cells in run]
        dx = dy
    if dx == dy:
        run = [{(y + x, x - y) for y, x in cells} for cells in run]
    else:
        run = [{(x, y) for y, x in cells} for cells in run]
    across = [c for cells in run for _, c in cells]
    width, twice_the_axis = max(across) - min(across) + 1, max(across) + min(across)
    found = {Symmetry.PLAIN: width}
    if dy not in (0, dx):
        return found
    mirrored = {(along, twice_the_axis - c) for along, c in run[0]}
    if mirrored == run[0]:
        found[Symmetry.ODD_MIRROR if width % 2 else Symmetry.EVEN_MIRROR] = width
    half_way = {(along + (dx + dy) / 2, c) for along, c in mirrored}
    if ship.period % (4 if rule.startswith("B0") else 2) == 0 and half_way == run[ship.period // 2]:
        found[Symmetry.ODD_GLIDE if width % 2 else Symmetry.EVEN_GLIDE] = width
    return found


def missed_lanes(rule, ship, search, most):
    """Each lane that holds the ship, with whether the search there wrongly ran out of states."""
    course = course_of(map_of(Rule2D.parse(rule)), ship.kind)
    lanes = {lane.symmetry: lane for lane in course.lanes}
    for symmetry, width in lane_widths(rule, ship).items():
        outcome = search.widen(course, lanes[symmetry], range(width, width + 1), most, lambda: None)
        if outcome.cells is not None or outcome.exhausted >= width:
            yield lanes[symmetry], outcome.cells is None


def test_it_never_misses_a_ship_from_the_random_starts():
    search, tried = RowSearch(100_000), set()
    for rule in RULES:
        for ship in find_ships(map_of(Rule2D.parse(rule)), 0, range(6_000), 0, {}, lambda _: None):
            for lane, is_missed in missed_lanes(rule, ship, search, 100_000):
                assert not is_missed, (rule, lane)
                tried.add((lane.is_diagonal, lane.symmetry, lane.is_strobing, lane.up < 0))
    every = set(product((False, True), Symmetry)) - {(True, Symmetry.EVEN_MIRROR)}
    assert {kind[:2] for kind in tried} == every
    assert {kind[2:] for kind in tried} >= {(False, False), (True, False), (False, True)}


def moves_as_it_says(rule, row):
    run = phases(rule, live_cells(read_grid(row.pattern, 2)), row.period)
    return run[-1] == {(y + row.dy, x + row.dx) for y, x in run[0]}


@pytest.mark.compiled
@pytest.mark.parametrize(
    ("period", "dx", "dy", "narrowest"),
    [(4, 1, 1, 4), (4, -2, 0, 5), (3, 0, 1, 12)],  # the glider, the lightweight ship, the turtle
)
def test_life(period, dx, dy, narrowest):
    asked = {"period": period, "dx": dx, "dy": dy}
    (row,) = carules.gliders("life", **asked, width=narrowest).itertuples()
    assert (row.period, row.dx, row.dy) == (period, *sorted((abs(dx), abs(dy)), reverse=True))
    assert moves_as_it_says("B3/S23", row)
    assert carules.gliders("life", **asked, width=min(narrowest - 1, 8)).empty


@pytest.mark.parametrize(("kind", "symmetry", "width"), [((3, 1, 0), 1, 12), ((2, 1, 0), 0, 21)])
@pytest.mark.parametrize("weighing", Weighing)
def test_the_narrowest_mirrored_ships_of_life(kind, symmetry, width, weighing):
    course = course_of(map_of(Rule2D.parse("life")), ShipKind(*kind))
    lane = course.lanes[symmetry]
    search = RowSearch(10**6, weighing)
    outcome = search.widen(course, lane, lane.widths(0, 40), 10**6, lambda: None)
    assert outcome.exhausted == width - 2 and outcome.cells is not None


def test_a_rule_without_symmetry_keeps_its_directions():
    for dx, dy in ((1, 1), (1, -1), (-1, -1)):
        (row,) = carules.gliders(LOPSIDED_LIFE, period=4, dx=dx, dy=dy).itertuples()
        assert (row.dx, row.dy) == (dx, dy)
    drift = "{2,2,{{1,-1}}}"  # each cell copies the one below it to the left
    assert carules.gliders(drift, period=3, dx=3, dy=-3)["population"].tolist() == [1]
    assert carules.gliders(drift, period=1, dx=1, dy=1, width=6).empty


def rule_for(run):
    """The least rule in which each of these sets of cells leads to the next."""
    code, sites = 0, list(product((-1, 0, 1), repeat=2))
    for now, then in pairwise(run):
        for y, x in then:
            code |= 1 << sum(((y + i, x + j) in now) << 8 - n for n, (i, j) in enumerate(sites))
    return f"{{{code},2,{{1,1}}}}"


@pytest.mark.parametrize("turn", list(product((1, -1), (1, -1), (False, True))))
def test_an_oblique_ship_in_each_direction(turn):
    def turned(y, x):
        return (turn[0] * y, turn[1] * x)[:: -1 if turn[2] else 1]

    run = [
        [(0, 2), (2, 0), (2, 1), (3, 2)],
        [(1, 0), (1, 2), (2, 0), (2, 2), (3, 0), (3, 1), (3, 2)],
        [(0, 1), (2, -1), (2, 3), (3, -1), (4, 0)],
        [(1, 0), (3, -2), (3, -1), (4, 0)],
    ]
    rule, (dy, dx) = rule_for([{turned(*cell) for cell in cells} for cells in run]), turned(1, -2)
    (row,) = carules.gliders(rule, period=3, dx=dx, dy=dy, width=5).itertuples()
    assert (row.period, row.dx, row.dy) == (3, dx, dy)
    assert carules.gliders(rule, period=3, dx=-dx, dy=dy, width=5).empty


def test_the_three_outcomes(cli):
    (found,) = cli.json("gliders", "life", "--period", 3, "--dx", 1)
    assert (found["period"], found["dx"], found["dy"]) == (3, 1, 0)
    none = cli("gliders", "life", "--period", 3, "--dx", 1, "--width", 6, status=1)
    assert "no spaceship in a lane of up to 6 cells" in none.stderr
    assert "whatever its symmetry" in none.stderr


def test_giving_up_names_what_was_exhausted(monkeypatch):
    monkeypatch.setattr(limits, "LANE_STATES", 40_000)
    widths = r"not known.* \d+ cells for ships of any shape, up to \d+ cells for mirrored"
    with pytest.raises(OutOfReachError, match=widths):
        carules.gliders("life", period=5, dx=1)
    # The glider fits, but it is its mirror image after 2 and 6 steps, and not after 8.
    with pytest.raises(OutOfReachError, match="that are their mirror image after 8 steps;"):
        carules.gliders("life", period=16, dx=4, dy=4, width=4)


@pytest.mark.parametrize(
    ("rule", "asked", "words"),
    [
        ("life", {"period": 2, "dx": 3}, "faster than one cell"),
        ("B2/S34H", {"period": 3, "dx": 2, "dy": -2}, "faster than one cell"),
        ("life", {"period": 2, "dx": 2}, "three live neighbors"),
        ("B026/S1", {"period": 3, "dx": 1}, "even number of steps"),
        ("B1/S", {"period": 2, "dx": 1}, "growth is always"),
    ],
)
def test_proofs_for_every_width(caplog, rule, asked, words):
    assert carules.gliders(rule, **asked).empty
    assert words in caplog.text


def test_a_shorter_period_is_shown_as_it_is(caplog):
    caplog.set_level("INFO")
    assert carules.gliders("B2/S", period=2, dx=2, width=4)["period"].tolist() == [1]
    assert "back sooner" in caplog.text


@pytest.mark.parametrize(
    ("rule", "asked", "words"),
    [
        ("life", {"period": 3}, "needs period=, and dx= or dy="),
        ("life", {"width": 9}, "needs period="),
        ("life", {"period": 3, "shift": 1}, "for rules on the line"),
        ("life", {"period": 3, "dx": 0}, "no oscillators"),
        ("life", {"period": 3, "dx": 1, "tries": 9}, "takes no"),
        ("life", {"period": 3, "dx": 1, "width": 41}, "at most 40"),
        ("life", {"period": 65, "dx": 1}, "at most 64"),
        ("life", {"period": 30, "dx": 10, "dy": 9}, "at most 8"),
        ("life", {"period": 3, "dx": 0.5}, "whole number"),
        ("/2/3", {"period": 1, "dx": 1}, "two colors"),
        (110, {"period": 3, "dx": 2}, "for planar rules"),
    ],
)
def test_refusals(rule, asked, words):
    with pytest.raises(CarulesError, match=words):
        carules.gliders(rule, **asked)


def test_plain_gliders_has_three_speeds_of_life():
    found = carules.gliders("life", tries=100_000)
    assert {(3, 1, 0), (4, 1, 1), (4, 2, 0)} <= set(
        zip(found.period, found.dx, found.dy, strict=True)
    )
    assert all(moves_as_it_says("B3/S23", row) for row in found.itertuples())
