"""The properties of outer-totalistic rules of two colors, from their counts alone.

A batch is an array of outputs shaped (neighbors + 1, 2, rules): by count, then by own color. Each
function equals the one that `theory` has for the full table, which a test holds. It works because
all neighbors are alike: raising one takes the count from k to k + 1, in C(n - 1, k) ways.
"""

from math import comb

import numpy as np

from carules.theory.tables import Array, count, decode, encode

GROWTHS = ("always", "never", "depends")


def outputs_of(codes: Array, neighbors: int) -> Array:
    """The batch of the rules that have these codes and so many neighbors."""
    return decode(codes, 2, 2 * (neighbors + 1)).reshape(neighbors + 1, 2, -1)


def codes_of(outputs: Array) -> Array:
    """Each rule's code, in which bit 2k + c is the output for k live neighbors and own color c."""
    return encode(outputs.reshape(2 * len(outputs), -1), 2)


def counts(outputs: Array, own: int) -> Array:
    """The births (`own` is 0) or survivals (`own` is 1) as a number, with bit k for count k."""
    return encode(outputs[:, own], 2)


def rule_integers(outputs: Array) -> Array:
    """Each rule as a number with the births in its low bits, and the survivals above them."""
    return np.asarray(counts(outputs, 0) + (counts(outputs, 1) << len(outputs)))


def complement(outputs: Array) -> Array:
    """The rules with the colors 0 and 1 swapped, in the inputs and in the output."""
    return 1 - outputs[::-1, ::-1]


def is_own_complement(outputs: Array) -> Array:
    """Whether swapping the two colors leaves each rule as it is."""
    return np.asarray((outputs == complement(outputs)).all(axis=(0, 1)))


def is_totalistic(outputs: Array) -> Array:
    """Whether each rule depends only on the sum of all sites, the cell included."""
    return np.asarray((outputs[1:, 0] == outputs[:-1, 1]).all(axis=0))


def totalistic_codes(outputs: Array) -> Array:
    """The codes of totalistic rules, in which bit k is the output for the sum k."""
    return encode(np.concatenate([outputs[:, 0], outputs[-1:, 1]]), 2)


def is_strobing(outputs: Array) -> Array:
    """Whether an empty plane alternates between the two colors.

    That is so with B0, unless a cell survives when all its neighbors are live.
    """
    return np.asarray(outputs[0, 0] > outputs[-1, 1])


def stripes(outputs: Array) -> Array:
    """The code of the elementary rule that runs when every column has one color.

    Two neighbors are in the cell's own column, and half of the others are on each side.
    """
    beside = (len(outputs) - 3) // 2
    left, own, right = np.indices((2, 2, 2)).reshape(3, 8)
    return encode(outputs[beside * (left + right) + 2 * own, own], 2)


def is_confined(outputs: Array) -> Array:
    """Whether no cell can be born outside a pattern's bounding box, or bounding hexagon.

    A cell just outside has few neighbors inside, and no count up to theirs may give birth.
    """
    beyond_a_side = (len(outputs) - 3) // 2
    return np.asarray(~outputs[: beyond_a_side + 1, 0].any(axis=0))


def keeps_its_diamond(outputs: Array) -> Array:
    """Whether each rule is a Moore rule with none of B0 to B2, B4, B5 and S0 to S5.

    Eppstein showed that patterns then keep to a bounding diamond, even with B3.
    """
    if len(outputs) != 9:
        return np.zeros(outputs.shape[-1], bool)
    return np.asarray(~(outputs[[0, 1, 2, 4, 5], 0].any(axis=0) | outputs[:6, 1].any(axis=0)))


def growth(outputs: Array) -> Array:
    """Whether finite patterns grow without bound, as one of `GROWTHS` for each rule.

    It is None with B0, where no pattern stays finite.
    """
    cases = [
        outputs[0, 0] == 1,
        outputs[1, 0] == 1,
        is_confined(outputs) | keeps_its_diamond(outputs),
    ]
    return np.array([None, *GROWTHS], object).take(np.select(cases, [0, 1, 2], 3))


def fertility(outputs: Array) -> Array:
    """Whether some finite pattern leaves every bounding box, as far as the table alone tells.

    It does if every pattern grows, and in the Moore neighborhood with B2 (Eppstein,
    arXiv:0911.2890). It does not if none grows. Otherwise, and with B0, the value is None.
    """
    kinds = growth(outputs)
    has_b2 = (kinds == "depends") & (outputs[2, 0] == 1) & (len(outputs) == 9)
    cases = [(kinds == "always") | has_b2, kinds == "never"]
    return np.array([None, True, False]).take(np.select(cases, [1, 2], 0))


def _moves(outputs: Array) -> list[Array]:
    """Whether raising a site can raise the output, and whether it can lower it.

    There is one array shaped (2, rules) for a neighbor, and then one for the cell itself.
    """
    pairs = [(outputs[:-1], outputs[1:]), (outputs[:, :1], outputs[:, 1:])]
    return [np.array([(a < b).any(axis=(0, 1)), (a > b).any(axis=(0, 1))]) for a, b in pairs]


def is_monotonic(outputs: Array) -> Array:
    """Whether each rule has no site whose raising can both raise and lower the output."""
    return np.asarray(~np.any([rises & falls for rises, falls in _moves(outputs)], axis=0))


def is_order_preserving(outputs: Array) -> Array:
    """Whether raising a site never lowers the output."""
    return np.asarray(~np.any([falls for _, falls in _moves(outputs)], axis=0))


def is_affine(outputs: Array) -> Array:
    """Whether each rule is a constant plus a sum of sites, modulo 2.

    The sum may have the cell, and has either all neighbors or none.
    """
    k, own = np.ogrid[: len(outputs), :2]
    constant = outputs[0, 0]
    by_neighbor, by_own = outputs[1, 0] ^ constant, outputs[0, 1] ^ constant
    parity = constant ^ (k[..., None] % 2 == 1) & by_neighbor ^ (own[..., None] == 1) & by_own
    return np.asarray((outputs == parity).all(axis=(0, 1)))


def is_additive(outputs: Array) -> Array:
    """Whether each rule is a sum of sites modulo 2, with no constant term."""
    return np.asarray(is_affine(outputs) & (outputs[0, 0] == 0))


def is_surjective(outputs: Array) -> Array:
    """Whether every grid has a preimage, which holds for the affine rules that are not constant.

    Every rule that is not affine fails `general.has_even_preimages` on a block of 2 by 3.
    """
    return np.asarray(is_affine(outputs) & (count(outputs == 1) % (2 * len(outputs)) != 0))


def _ways(neighbors: int) -> Array:
    """For each count k, in how many ways k of the neighbors can be live, as a column."""
    return np.array([comb(neighbors, k) for k in range(neighbors + 1)], np.int16)[:, None]


def langton_lambda(outputs: Array) -> Array:
    """The share of all configurations whose output is 1."""
    ones = (_ways(len(outputs) - 1) * (outputs[:, 0] + outputs[:, 1])).sum(axis=0)
    return np.asarray(ones / 2 ** len(outputs))


def sensitivity(outputs: Array) -> Array:
    """The share of (configuration, change of one site) pairs that change the output."""
    n = len(outputs) - 1
    by_own = (_ways(n) * (outputs[:, 0] ^ outputs[:, 1])).sum(axis=0)
    changed = outputs[1:] ^ outputs[:-1]
    by_neighbor = (_ways(n - 1) * (changed[:, 0] + changed[:, 1])).sum(axis=0)
    return np.asarray((by_own + n * by_neighbor) / ((n + 1) * 2**n))


def is_quiescent(outputs: Array) -> Array:
    """Whether an empty plane stays empty, which is so without B0."""
    return np.asarray(outputs[0, 0] == 0)
