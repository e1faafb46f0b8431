"""Preimages from the SAT solver, against trying every grid."""

import signal
import time
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planar_reference import grid_step, label

import carules
from carules import CarulesError, OutOfReachError, Rule2D
from carules.plane.sat.predecessors import predecessors
from carules.plane.stepping import Frame, step
from carules.rule2d import map_of

SPACES = {"moore": 18, "hexagonal": 14, "von-neumann": 10}
SOUP = np.random.default_rng(0).integers(0, 2, (32, 32))


def solved(rule, target, edge):
    found = predecessors(map_of(Rule2D.parse(rule)), np.array(target), edge, lambda: None)
    return sorted(tuple(map(tuple, grid.tolist())) for grid in found)


def all_grids(p, height, width):
    return product(product(range(p), repeat=width), repeat=height)


@pytest.mark.lowest
@settings(max_examples=25)
@given(st.sampled_from(list(SPACES)), st.sampled_from([None, 0, 1]), st.randoms())
def test_the_solver_gives_every_preimage_once(space, edge, random):
    rule = label(random.getrandbits(SPACES[space]), space)
    grids = list(all_grids(2, *random.choice([(3, 3), (2, 4), (1, 5)])))
    images = [grid_step(rule, grid, edge) for grid in grids]
    for target in (random.choice(images), random.choice(grids)):
        expected = [grid for grid, image in zip(grids, images, strict=True) if image == target]
        assert solved(rule, target, edge) == expected


@pytest.mark.parametrize(
    "text",
    [
        *("B2-a/S12", "/2/3", "345/2/4", "{777,{3,1},{1,1}}", "{6,2,{{2,-1},{0,1}}}"),
        "{1234567,{3,{{0,3,0},{3,1,3},{0,3,0}}},{1,1}}",
    ],
)
@pytest.mark.parametrize("edge", [None, 1])
def test_other_kinds_of_rules(text, edge):
    rule = map_of(Rule2D.parse(text))
    sides = ("torus" if edge is None else "fixed",) * 2
    grids = list(all_grids(rule.colors, 2, 3 if rule.colors < 4 else 2))
    frames = (Frame(np.array(grid, np.uint8), background=edge or 0) for grid in grids)
    images = [step(rule, frame, sides).cells.tolist() for frame in frames]
    for target in (images[len(images) // 3], images[-2], list(map(list, grids[5]))):
        expected = [grid for grid, image in zip(grids, images, strict=True) if image == target]
        assert solved(text, target, edge) == expected


def as_text(grid):
    return "/".join("".join(map(str, row)) for row in grid)


def test_a_torus_that_is_too_large_to_count(cli):
    target = grid_step("B3/S23", SOUP[:12, :12].tolist())
    assert "--limit" in cli.error("preimages", "life", as_text(target))
    result = cli("preimages", "life", as_text(target), "--limit", 3, "--format", "csv")
    found = [[list(map(int, row)) for row in text.split("/")] for text in result.stdout.split()[1:]]
    assert len({as_text(grid) for grid in found}) == 3
    assert all(grid_step("B3/S23", grid) == target for grid in found)
    assert "may have more" in result.stderr


def test_proofs(cli, caplog):
    caplog.set_level("INFO")
    # Without births and with every survival, a grid is its own only preimage.
    assert list(carules.preimages("B/S012345678", SOUP, limit=5)) == [as_text(SOUP)]
    assert "no other preimage" in caplog.text
    # Here a live cell needs eight live neighbors, so two that are three apart leave none between.
    pair = np.zeros((12, 12), int)
    pair[4:9:2, 4:9:2] = 1
    pair[6, 6] = 0
    assert (
        "garden of Eden" in cli("preimages", "B8/S8", as_text(pair), "--limit", 1, status=1).stderr
    )


def test_the_time_limit_is_no_proof(cli):
    words = cli.error("preimages", "life", as_text(SOUP), "--limit", 1, "--timeout", 0.2)
    assert "not known whether that grid has a preimage" in words
    with pytest.raises(OutOfReachError, match=r"more than [\d,]+ preimage"):
        list(carules.preimages("B/S", np.zeros((8, 8), int), limit=10**9, timeout=0.3))


def test_an_infinite_grid_is_not_replaced_in_silence(caplog):
    assert carules.count_preimages("B3/S23:T0,12", "010/001/111") == 0
    assert "T0,12 is infinite, so the given 3 by 3 cells" in caplog.text


def test_limits():
    with pytest.raises(OutOfReachError, match="beyond the limit"):
        carules.preimages("B3/S23:T4000,4000", "1", limit=1)
    with pytest.raises(CarulesError, match="number of seconds"):
        carules.preimages("life", SOUP, limit=1, timeout="long")
    for timeout in (0, -5, float("nan")):
        with pytest.raises(CarulesError, match="more than 0 seconds"):
            carules.preimages("life", SOUP, limit=1, timeout=timeout)
    assert len(list(carules.preimages("life", "0000/0110/0110/0000", limit=2))) == 2


def test_ctrl_c_stops_the_solver(cli):
    hard = np.random.default_rng(1).random((48, 48)) < 0.4
    with cli.start("preimages", "life", as_text(hard.astype(int)), "--limit", 1) as process:
        time.sleep(2.5)
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=30)
    assert process.returncode in (130, -signal.SIGINT)
    assert "Traceback" not in errors
