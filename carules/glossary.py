"""The one list of terms, with the other words that the field uses for them.

The hints after an unknown column, docs/glossary.md and the site's glossary all come from here.
"""

import re
from typing import NamedTuple


class Term(NamedTuple):
    """A word that has one meaning throughout carules. Text between backticks is code."""

    name: str
    definition: str
    synonyms: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()  # those that hold it, the most usual one first
    sql: str = ""  # how to ask for it, where a column's name does not say enough

    @property
    def anchor(self) -> str:
        """Its address within a page of the glossary."""
        return re.sub(r"\W+", "-", self.name.lower())

    @property
    def hint(self) -> str:
        """What to write in SQL for it."""
        return self.sql or " or ".join(self.columns)


PAPER = "V. Garc\u00eda-Morales, Mathematical Physics of Cellular Automata (arXiv:1203.3939)"
PAPER_ADDRESS = "https://arxiv.org/abs/1203.3939"

# fmt: off
TOPICS: dict[str, tuple[Term, ...]] = {
    "Rules and spaces": (
        Term("color", "A value that a cell can have. A rule with `p` colors uses 0 to `p - 1`.",
             ("colors", "colours", "state", "states", "k"), ("p",)),
        Term("site", "A cell that a rule reads: the cell itself, or one of its neighbors."),
        Term("neighborhood", "The sites of a rule, or one way to color them. A rule has one output "
             "for each such coloring."),
        Term("range", "The number of sites that a rule on the line reads, `l + r + 1`, as in the "
             "paper. It is never a distance.", ("neighborhood size", "sites", "size"), ("rho",)),
        Term("radius", "The distance from a cell to its farthest neighbor. On the line, `l` and "
             "`r` give it for each side. Golly and Wolfram call this the range.",
             ("left", "right"), ("l", "r"), "l and r, the neighbors on each side"),
        Term("placement", "The way in which the neighbors are divided between left and right."),
        Term("space", "All rules with the same colors and sites. `p2l1r1` has 2 colors, 1 left "
             "neighbor and 1 right neighbor.", ("rule space", "rulespace"), ("space",)),
        Term("elementary rule", "One of the 256 rules of `p2l1r1`.", ("elementary", "ECA"),
             sql="space = 'p2l1r1'"),
        Term("planar rule", "A rule in two dimensions, such as Life. A rule in one dimension is a "
             "rule on the line."),
        Term("code", "Wolfram's number of a rule: its outputs, read as the digits of one number.",
             ("rule number", "number", "Wolfram code", "Wolfram number"), ("code",)),
        Term("label", "The text that names a rule in every output, such as `p2l1r1-110` or "
             "`B3/S23`.", ("rule", "rulestring", "id"), ("label",)),
        Term("vector", "The outputs of a rule, starting with the one for the neighborhood of all "
             "0. Wolfram's tables run the other way.",
             ("table", "lookup table", "truth table", "outputs"), ("vector",)),
        Term("totalistic", "The output depends only on the sum of all sites. The totalistic code "
             "has one digit for each sum, and the lowest digit is for the sum 0.", (),
             ("totalistic_code",), "totalistic_code is not null"),
        Term("outer-totalistic", "The output depends only on the cell's own color and the sum of "
             "its neighbors.", ("Life-like", "semi-totalistic"),
             sql="kind = 'outer-totalistic', in rules2d"),
        Term("Generations rule", "A planar rule in which a dying cell passes through further "
             "colors before it is dead."),
        Term("isotropic", "A planar rule that no rotation or mirror image changes.",
             ("Hensel", "non-totalistic"), sql="kind = 'isotropic', in rules2d"),
        Term("standard set", "The spaces that `carules build` stores by default: every placement "
             "of two colors up to range 4 and of three colors up to range 2, the totalistic "
             "spaces `p2l2r2T` and `p3l1r1T`, and the three planar spaces."),
        Term("subset", "The rules of a space that meet some conditions. `coverage` tells which "
             "subsets a database holds.", (), ("subset",)),
    ),
    "Equivalence": (
        Term("recoloring", "The rule that results when the colors are renamed, in the inputs and "
             "in the output. GC, the paper's global complementation, is the recoloring that "
             "reverses their order.",
             ("complement", "conjugate", "negation", "black/white reversal"), ("gc",)),
        Term("mirror image", "The rule with left and right swapped, which the paper calls LR. "
             "GCLR is the mirror image of GC.", ("mirror", "reflection", "reflected"),
             ("lr", "gclr"), "lr"),
        Term("symmetric", "The rule is its own mirror image.", ("amphichiral",),
             sql="code = lr and l = r"),
        Term("class", "The rules that recolorings and mirror images turn into each other; in the "
             "plane, also rotations. The 256 elementary rules form 88 classes. For the classes of "
             "behavior, see Wolfram class.", ("equivalence class", "cluster"),
             ("representative", "class_size"),
             "representative for the equivalence class; Wolfram's class is the column class "
             "of data_wolfram"),
        Term("representative", "The rule with the smallest code in its class.",
             ("minimal rule", "canonical"), ("representative",)),
        Term("shift", "The rule with the same code in another placement. Its space-time diagram "
             "is the same, but slanted. A glider's shift is the distance that it moves."),
        Term("core", "A rule without the ignored sites at its two ends. Adding or removing such "
             "a site is a change of range.", (), ("core_code", "core_rho")),
        Term("change of base", "The rule with one more color, where every neighborhood that has "
             "the new color gives 0. It joins no classes or families."),
        Term("family", "The rules that recolorings, mirror images, shifts and changes of range "
             "turn into each other. A family joins classes: the 88 elementary ones form 85 "
             "families.", (), ("family",)),
        Term("conjugacy", "A continuous one-to-one map of all rows onto themselves that turns one "
             "rule's steps into another's. carules does not decide whether one exists."),
    ),
    "Structure": (
        Term("constructor", "The rule that is left when the leftmost or the rightmost "
             "neighbor is fixed to one color. The `p` constructors of one side build the rule.",
             ("cofactor", "subrule"),
             ("constructor",)),
        Term("layer", "Layer `k` of a rule is its vector, cut into consecutive parts that are "
             "rules of range `k + 1`. The top layer is the rule itself.", (), ("layer",)),
        Term("mixed site", "A site where raising the color by one sometimes raises the output and "
             "sometimes lowers it, depending on the other colors.",
             ("binate",), ("signs",), "signs, where it has the letter M"),
        Term("monotonic", "No site is mixed. Some sites may only raise the output, while others "
             "only lower it.",
             ("unate",), ("monotonic",)),
        Term("order-preserving", "Raising a site never lowers the output.",
             ("monotone", "isotone"), ("order_preserving",),
             "order_preserving; monotonic also allows sites that only lower the output"),
        Term("turn", "A part of a layer that is not monotonic, although the parts that build it "
             "are. In layer 0, every part that is not monotonic is a turn.", (), ("turns",)),
        Term("Pascal rule", "The rule whose output is the sum of its sites modulo `p`.",
             ("parity",), ("pascal",)),
        Term("hole", "A neighborhood that gives 0 inside the triangle that a Pascal rule grows "
             "from a single 1. The paper fills a hole by changing that output."),
        Term("weak breaking", "A rule that differs from a Pascal rule in a few outputs, following "
             "the paper's recipe for gliders. It is a tuned copy, which fills a hole, or a "
             "saturated sum, which changes the output for the largest sum.", (), ("breaking",)),
        Term("kappa", "The paper's index of complexity, read from a rule's table without running "
             "it. It is 1 if the rule's core, perhaps recolored or mirrored, has at most one "
             "mixed site. Otherwise it is 3 if that core is a weak breaking of a Pascal rule, and "
             "2 if not. The paper expects order from 1, chaos from 2 and gliders from 3.",
             ("complexity", "complexity index", "\u03ba"), ("kappa",)),
    ),
    "Properties": (
        Term("quiescent", "A neighborhood of all 0 gives 0, so that an empty row or plane stays "
             "empty.", ("quiescence", "zero-preserving"), ("quiescent",)),
        Term("legal", "Wolfram's word for a rule that is quiescent and symmetric.",
             sql="quiescent and code = lr and l = r"),
        Term("additive", "The output is a weighted sum of the sites modulo `p`, with no constant.",
             ("linear",), ("additive",)),
        Term("balanced", "Every color is the output equally often.", (), ("balanced",)),
        Term("permutive", "Changing an outermost site always changes the output.",
             ("permutative",), ("left_permutive", "right_permutive")),
        Term("number-conserving", "The sum of all cells never changes.",
             ("conservative", "conserving", "NCCA"), ("number_conserving",)),
        Term("conserved quantity", "A weight for each word of a given length, such that the total "
             "weight of a ring never changes.", (), ("conserved_block",)),
        Term("surjective", "Every infinite row or grid has a preimage.", ("onto",),
             ("surjective",)),
        Term("reversible", "Every infinite row has exactly one preimage. For cellular automata, "
             "injective and reversible mean the same.", ("injective", "invertible", "one-to-one"),
             ("reversible",)),
        Term("bijective", "On a ring of one given width, every row has exactly one preimage.", (),
             ("bijective",), "bijective in rings, for one width; or reversible, for infinite rows"),
        Term("Langton's lambda", "The share of outputs that are not 0.",
             ("lambda", "Langton", "\u03bb"), ("langton_lambda",)),
        Term("Z parameter", "Wuensche's estimate of how often the next cell of a preimage is "
             "forced.", ("Z", "Wuensche"), ("z_left", "z_right"), "max(z_left, z_right)"),
        Term("sensitivity", "The share of changes to one site that change the output.",
             ("mu", "average sensitivity"), ("sensitivity",)),
    ),
    "Dynamics": (
        Term("ring", "A row of finite width whose two ends are joined. In the plane it is a torus.",
             ("periodic boundary",)),
        Term("seed", "As a start, a single cell on an empty row or grid. The option `--seed` is "
             "the random seed, which makes random choices repeatable."),
        Term("cycle", "Rows that follow one another forever. The steps before a row reaches its "
             "cycle are its transient, and all rows that end on one cycle are its basin.",
             ("attractor", "attractors"), ("cycles", "longest_period", "longest_transient"),
             "cycles, longest_period or longest_transient, in rings"),
        Term("period", "The number of steps after which a cycle, a glider or a spaceship repeats.",
             (), ("period",)),
        Term("inverse", "The rule that undoes each step of a reversible rule.", (), ("inverse",)),
        Term("preimage", "A row or grid that leads to a given one in one step.",
             ("predecessor", "parent")),
        Term("garden of Eden", "A row or grid that has no preimage.", ("GoE",),
             ("gardens_of_eden",)),
        Term("orphan", "A word, which is a finite sequence of colors, that cannot occur in any row "
             "after the first step. A rule has one exactly if it is not surjective.",
             ("forbidden word", "excluded block"), ("orphan",)),
        Term("eventually periodic", "After `preperiod` steps, every row repeats every "
             "`eventual_period` steps, moved by `eventual_shift` cells to the right.", (),
             ("preperiod", "eventual_period", "eventual_shift")),
        Term("nilpotent", "After some number of steps, every row has become the same row.",
             sql="the saved query nilpotent"),
        Term("idempotent", "A second step changes nothing.",
             sql="preperiod <= 1 and eventual_period = 1 and eventual_shift = 0, in dynamics"),
        Term("blocking word", "A word below which some columns are fixed for all time, whatever "
             "lies outside it, so that no signal can cross it.", ("wall",), ("blocking_word",)),
        Term("K\u016frka class", "How far a small change of a row can matter: the rule is "
             "equicontinuous, almost equicontinuous, sensitive or positively expansive.",
             ("Kurka class", "equicontinuous", "sensitive", "expansive"), ("kurka",),
             "kurka, in dynamics"),
        Term("emulation", "A host rule emulates a guest if it does the guest's steps when each "
             "color is replaced by a block of cells. This holds only on such encoded rows, so it "
             "is not a coarse-graining, which must hold on all rows.", (), ("host", "guest")),
        Term("background", "An infinite row that repeats one word and lies on a cycle. The rows of "
             "that cycle are its phases. `--background` gives one that starts in a single color.",
             ("ether", "domain"), ("background",)),
        Term("glider", "A finite disturbance of a background that comes back as itself, perhaps "
             "moved.", ("particle",)),
        Term("spaceship", "A finite pattern in the plane that comes back as itself, moved. One "
             "that comes back in the same place is an oscillator.", ("ship",)),
        Term("lane", "The strip of columns or diagonals within which a spaceship travels. The "
             "search row by row tries lanes of growing width."),
        Term("catalog", "The gliders, spaceships, fading patterns and proofs that come with "
             "carules, from our own long searches."),
        Term("strobing", "An empty plane becomes full and empty in turn, forever.",
             ("B0", "flashing"), ("strobing",)),
        Term("stripes", "When each column of the grid has one color, a planar rule acts as a rule "
             "on the line. That rule is its stripes.", (), ("stripes",)),
        Term("growth", "Whether it is proven that the finite patterns of a planar rule always "
             "grow, or that they never do.", (), ("growth",)),
        Term("fertile", "Some finite pattern of a planar rule leaves every bounding box, as a "
             "spaceship does.", (), ("fertile",), "fertile, in growth_and_decay"),
        Term("mortal", "Some finite pattern that is not empty vanishes. A rule that has no such "
             "pattern is immortal.", (), ("mortal",), "mortal, in growth_and_decay"),
        Term("fading pattern", "A finite pattern that is not empty, and vanishes in one step.", (),
             ("fading_pattern",), "fading_pattern, in growth_and_decay"),
    ),
    "Measurements and annotations": (
        Term("Wolfram class", "Wolfram's four classes of behavior: 1 uniform, 2 periodic, 3 "
             "chaotic and 4 complex. carules has the published ones for the elementary rules.",
             ("Wolfram", "Wolfram's class"),
             sql="the column class of data_wolfram, or the measured behavior in behaviors"),
        Term("behavior", "carules' estimate of a rule's Wolfram class, from runs on random rings.",
             ("behaviour",), ("behavior",)),
        Term("Lyapunov exponent", "How fast the number of paths grows along which a change of one "
             "cell can spread. It is estimated from random rings.", ("Lyapunov",),
             sql="the column lyapunov of data_lyapunov, after `compute lyapunov`"),
        Term("soup", "A small square of random cells in an empty plane."),
        Term("fate", "Whether most soups of a planar rule die, settle or grow. It is measured, "
             "not proven, and it is not a Wolfram class.", ("explosive",), ("fate",)),
        Term("annotation", "A value that someone has given to a rule. Its source says who, and "
             "its key says what it is.", (), ("source", "key", "value")),
    ),
}
# fmt: on

TERMS = {term.name: term for terms in TOPICS.values() for term in terms}


def _spelling(word: str) -> str:
    """A word without case, spaces and marks, and without the `is` before a property."""
    return re.sub(r"[\W_]", "", re.sub(r"^is[_ ]", "", word.casefold()))


_BY_WORD = {_spelling(w): term for term in TERMS.values() for w in (term.name, *term.synonyms)}
_BY_COLUMN = {column: term for term in reversed(TERMS.values()) for column in term.columns}


def term_for(word: str) -> Term | None:
    """The term that a word of the field stands for, however it is spelled."""
    return _BY_WORD.get(_spelling(word))


def term_of_column(column: str) -> Term | None:
    """The term that explains a column."""
    return _BY_COLUMN.get(column)
