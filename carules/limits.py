"""Every size limit. docs/limits.md is generated from this file.

The comment above a limit says what it counts and, after "Example:", what that allows.
"""

# --- requests

# digits in the codes of a space. Example: 2 colors up to range 13, 3 up to range 8, 7 up to range
# 4, and 1,286 colors at range 1
CODE_DIGITS = 4_000  # Python converts integers of up to 4,300 digits to text

# rules in one build, table or `classify`. Example: `p4l1r1T`
STORED_RULES = 2_000_000

# outputs in the vectors of all those rules. Example: 1,000,000 rules of radius 3
STORED_OUTPUTS = 128_000_000

# rules in a space of constructors that a build also stores. Example: `p2l1r2`
CONSTRUCTOR_SPACE = 65_536

# table entries that a search may visit, in a space whose codes exceed 63 bits. Example: months of
# work
SEARCH_COST = 1_000_000_000_000_000

# random draws for each rule of a sample; more are allowed if they take only a few seconds
DRAWS_PER_RULE = 1_000

# outputs in all draws of a sample
SAMPLED_OUTPUTS = 2_000_000_000

# nodes in a graph. Example: all placements of range 4; a rule with a longer vector or many
# recolorings counts as several
GRAPH_NODES = 400_000

# nodes in a graph's picture. Example: `p2l1r1`
DRAWN_NODES = 600

# cells * sites * steps in the diagrams of a graph's planar nodes. Example: 600 Life-like rules, or
# 10 that each read 1,600 sites
NODE_DIAGRAM_WORK = 1_000_000_000

# classes in an atlas
ATLAS_CLASSES = 100_000

# cells in a run, over all steps
DIAGRAM_CELLS = 200_000_000

# steps in a run
DIAGRAM_STEPS = 10_000_000

# cells * sites * steps, over all starts, in `evolve_many` and in a measure from random starts. The
# cells that are held at once have the limit of a run. Example: 1,000,000 starts of 149
# cells for 1,800 steps at radius 3
BATCH_WORK = 2_000_000_000_000

# pixels in a picture, over all panels or frames
PICTURE_PIXELS = 80_000_000

# pixels along each side of a GIF, which is all that the format can hold
GIF_SIDE = 65_535

# pixels in a contact sheet (a picture of several rules), with its captions and gaps
SHEET_PIXELS = 250_000_000

# rules on a contact sheet. Example: `p2l1r1`
SHEET_RULES = 256

# rows of one width in `cycles` and `analyze`; on a ring, rotations count once. Example: two colors
# on a ring of 30, or 25 cells between fixed edges
ROW_CLASSES = 36_000_000

# rows in a graph of basins. Example: width 18
BASIN_ROWS = 262_144

# rows in a picture of basins. Example: width 16
DRAWN_BASIN_ROWS = 65_536

# different shapes of basin in one picture; the largest are drawn
DRAWN_BASINS = 48

# widths in one request
WIDTHS = 1_000

# cells in a start that `cycles` follows
TRAJECTORY_WIDTH = 1_000_000

# steps for which `cycles` follows that start. Example: the default is 10 million; fewer are allowed
# beyond 200 cells or 256 outputs
TRAJECTORY_STEPS = 1_000_000_000

# work in `preimages`, which is cells * outputs * (1 + cells / 5,000), and on a ring also * outputs
# / p. Example: 28,000 cells at radius 2; a rule counts as at least 64 outputs
PREIMAGE_WORK = 100_000_000

# possible encodings * outputs, for one block length in `emulations`. Example: blocks of 10 cells
# for elementary rules, 4 in `p3l1r1`, 2 in `p4l1r1`
ENCODED_OUTPUTS = 20_000_000

# weak breakings that `tune` lists
LISTED_BREAKINGS = 100_000

# characters in a formula or a list of cases. Example: the longest XOR form
NOTATION_LENGTH = 500_000

# brackets inside one another in a formula
FORMULA_DEPTH = 50

# bytes in an input file
INPUT_FILE_BYTES = 200_000_000

# pixels in the pictures that `infer` reads, over all frames. Example: any picture of one rule that
# `run` or `run2d` draws
READ_PIXELS = 80_000_000

# frames in those pictures
READ_FRAMES = 20_000

# rows in a list, and rules in all lists of one `add`. Example: within all of these limits, `add`
# needs under 1.5 GB
LIST_ROWS = 2_000_000

# files in a folder that `add` reads
FOLDER_FILES = 20_000

# columns in a list
LIST_COLUMNS = 16_384

# characters in one row of a list
LIST_ROW_LENGTH = 4_000_000

# cells in a spreadsheet's sheet that `add` reads
WORKBOOK_CELLS = 5_000_000

# rows in an `.xlsx` file
EXCEL_ROWS = 1_048_575

# characters in the caption of a LaTeX table
CAPTION_LENGTH = 600

# bytes in a function for `compute`, with its parameters and all values that it uses
FUNCTION_BYTES = 50_000_000

# values that such a function returns for one rule
COMPUTED_VALUES = 100_000

# characters in one of those values
COMPUTED_TEXT = 100_000

# different keys in a computed source
COMPUTED_KEYS = 1_000

# local workers
WORKERS = 1_024

# radius of a planar rule along each axis
PLANAR_RADIUS = 100

# different weighted sums in a planar rule. Example: 16,000 sites in a totalistic rule
PLANAR_SUMS = 16_384

# cells * sites * steps in a planar run that keeps only its last grid. Example: Life on 1,000 by
# 1,000 cells for 20,000 steps
PLANAR_WORK = 180_000_000_000

# radius of a planar rule whose fate is measured
MEASURED_RADIUS = 5

# characters in a pattern file
PATTERN_LENGTH = 20_000_000

# cells in a pattern's bounding box with a border of one cell, in `gliders`, `cycles`, `preimages`
# and `add`. Example: 7,000 by 7,000; `run2d` has only the limit on cells in a run
FOLLOWED_CELLS = 50_000_000

# outputs of a planar rule when each column of the grid is taken as one cell, in `cycles` and
# `preimages`. Example: with two colors and radius 1, a grid whose shorter side is 7
STRIP_TABLE = 2_097_152

# those outputs * the ways to close a torus, in `preimages`. Example: a torus whose shorter side is
# 5
STRIP_PATHS = 33_554_432

# cells along the longer side of a grid in `preimages`
STRIP_LENGTH = 32

# clauses for the SAT solver in `preimages` with a limit. Example: Life on 155 by 155 cells
SOLVER_CLAUSES = 4_000_000

# seconds for that solver, unless a timeout is given
SOLVER_SECONDS = 60

# tries in a search for gliders, for each rule and background
GLIDER_TRIES = 1_000_000

# period in a complete search for a glider
COMPLETE_PERIOD = 200

# cells in the word of its background
BACKGROUND_CELLS = 200

# windows * colors * (period + 10) in a complete search on one background, after which it gives up.
# Example: 1,000,000 windows for two colors and period 5
COMPLETE_WORK = 30_000_000

# tries in a search for spaceships, for each rule
SPACESHIP_TRIES = 100_000_000

# period in a search for a spaceship row by row
LANE_PERIOD = 64

# width of its lane
LANE_WIDTH = 40

# cells that an oblique spaceship moves across its lane in one period. Example: (9, 8)
LANE_SIDESTEP = 8

# states of that search for one width and symmetry, after which it gives up. Example: 570 MB
LANE_STATES = 20_000_000

# those states in `hunt`, which runs a search on each worker. Example: about 1,300,000 tries
HUNT_STATES = 4_000_000

# steps in which a given glider or spaceship must come back
GLIDER_STEPS = 20_000

# cells in all those steps of a glider. Example: 500 cells for 20,000 steps
GLIDER_WORK = 10_000_000

# cells * sites in all those steps of a spaceship. Example: 1,000 by 1,000 cells for 440 steps
SPACESHIP_WORK = 4_000_000_000

# extra periods for which a spaceship is run, to tell whether it is several ships side by side
JOINING_ROUNDS = 8

# spaceships in a list
LISTED_SHIPS = 100_000

# radius of a planar rule that is searched for spaceships
SPACESHIP_RADIUS = 3

# keys that get a column in the view of a source of annotations
VIEW_KEYS = 1_999  # SQLite allows 2,000 columns

# cells in a diagram that `infer` reads, over all steps
INFERRED_CELLS = 20_000_000

# colors in such a diagram
INFERRED_COLORS = 64

# radius of the planar outer-totalistic rules that `infer` tries; other planar rules have radius 1
INFERRED_PLANAR_RADIUS = 3

# rules that `infer` lists
INFERRED_RULES = 100_000

# --- browser

# seconds for a query; a download from a space's page gets six times as long, and any other request
# twice as long
WEB_SECONDS = 10

# rows on a page
WEB_ROWS = 1_000

# bytes in those rows
WEB_PAGE_BYTES = 5_000_000

# bytes in a download
WEB_DOWNLOAD_BYTES = 100_000_000

# rules in a space whose Table S5 and graph can be downloaded
WEB_GRAPH_RULES = 262_144

# rules * outputs * `p!` for those files, and for the counts of a space. Example: `p3l1r1T`
WEB_CENSUS = 4_000_000

# bytes in one value
WEB_VALUE_BYTES = 200_000

# bytes in a diagram or picture that is sent to the site
WEB_UPLOAD_BYTES = 10_000_000

# --- properties

# `p! * p^rho`, for the class and the family, and for kappa if more than one site is mixed. Example:
# 9 colors at range 1, 8 at range 2, 7 at range 3
RECOLORED_ENTRIES = 4_000_000

# outputs of the core, for `surjective` and `reversible` unless a quick test decides. Example: 2
# colors up to range 12
PAIR_GRAPH_TABLE = 4_096

# visited sets of states * outputs, in the search for the orphan. Example: any rule of radius 2
ORPHAN_WORK = 32_000_000

# words searched for the inverse. Example: with two colors, the ranges of the rule and its inverse
# may add up to 23
INVERSE_WORDS = 4_194_304

# entries in the equations for conserved quantities. Example: 5 colors up to range 3
CONSERVATION_ENTRIES = 12_000_000

# outputs, for the polynomial of Theorem S7. Example: 2 colors up to range 8
INTERPOLATION_POINTS = 256

# outputs in a planar rule's full table, for `monotonic` and the later columns. Example: 5 colors in
# the Moore neighborhood, 2 colors with 21 sites
PLANAR_TABLE = 2_097_152

# `p!` * those outputs, for the class of a planar rule with over two colors. Example: 3 colors in
# the Moore neighborhood, 4 in von Neumann's
PLANAR_IMAGES = 200_000

# the largest weight that is tried in the search for a planar rule's simplest weights
SEARCHED_WEIGHT = 64

# sums that this search tries. Example: 3 colors in the Moore neighborhood, with weights up to 6
WEIGHT_SEARCH_WORK = 300_000

# combinations of partial sums that each get their own weighted sum if that search fails. Example:
# the center, the corners and the other four neighbors, with up to 4 colors
SEPARATE_SUMS = 1_000

# steps that are composed to prove that a rule is eventually periodic
COMPOSED_STEPS = 16

# outputs in the table of those steps. Example: 6 steps of any two-color rule of range 4, or 9 of an
# elementary one; more if the composed rule ignores sites
COMPOSED_OUTPUTS = 524_288

# words of one length that are tested for blocking. Example: 8 cells with 2 colors, 5 with 3
BLOCKING_WORDS = 256

# those words times the values of the cells beside them. Example: all 8 cells up to radius 4
BLOCKING_IMAGES = 65_536

# steps for which such a word is followed
BLOCKING_STEPS = 512
