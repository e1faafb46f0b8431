"""The tables as they are today. `migrations/` creates them, and the views over them."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.sqlite.base import SQLiteTypeCompiler

from carules.line.behavior import MEASUREMENTS, SETTINGS
from carules.plane import fate
from carules.properties.columns import COLUMNS
from carules.properties.planar import PLANAR_COLUMNS

# With no declared type a column has no affinity, so SQLite keeps an integer or a digit string as
# given. Any other would round or reorder large codes.
Code = sa.types.NullType


class _TypeCompiler(SQLiteTypeCompiler):
    """SQLAlchemy's writer of SQLite types, extended to columns that have no type."""

    def visit_null(self, type_: Any, **_: Any) -> Any:
        """The declared type of a `Code` column, which is empty."""
        return ""


def new_engine(**options: Any) -> sa.Engine:
    """An engine that can create a column without a type, and so rebuild a table that has one."""
    engine = sa.create_engine("sqlite://", **options)
    engine.dialect.type_compiler_instance = _TypeCompiler(engine.dialect)
    return engine


_TYPES: dict[str, Any] = {
    "text": sa.Text,
    "code": Code,
    "integer": sa.Integer,
    "boolean": sa.Integer,
    "real": sa.REAL,
}
metadata = sa.MetaData()


def _key(name: str, kind: Any = sa.Integer) -> sa.Column[Any]:
    """A column that is part of its table's primary key."""
    return sa.Column(name, kind, primary_key=True)


def _required(name: str, kind: Any = sa.Integer) -> sa.Column[Any]:
    """A column that cannot be NULL."""
    return sa.Column(name, kind, nullable=False)


spaces = sa.Table(
    "spaces",
    metadata,
    _key("space", sa.Text),
    *map(_required, ("p", "rho", "l", "r")),
    sqlite_with_rowid=False,
)

rules = sa.Table(
    "rules",
    metadata,
    *(sa.Column(column.name, _TYPES[column.kind]) for column in COLUMNS.values()),
    sa.Index("rules_by_label", "label", unique=True),
    sa.Index("rules_by_code", "space", "code"),
    sa.Index("rules_by_class", "representative", "space"),
    sa.Index("rules_by_family", "family"),
)

rules2d = sa.Table(
    "rules2d",
    metadata,
    *(sa.Column(column.name, _TYPES[column.kind]) for column in PLANAR_COLUMNS.values()),
    sa.Index("rules2d_by_label", "label", unique=True),
)

behaviors2d = sa.Table(
    "behaviors2d",
    metadata,
    _key("label", sa.Text),
    _required("fate", sa.Text),
    *(sa.Column(name, sa.REAL) for name in fate.MEASUREMENTS),
    *map(_required, ("seed", *fate.SETTINGS)),
    sa.Column("soup_colors", sa.Integer, nullable=False, server_default="2"),
    sqlite_with_rowid=False,
)

# It has no key: two constructors may be the same rule, and `detail` may be NULL.
relations = sa.Table(
    "relations",
    metadata,
    *(_required(name, sa.Text) for name in ("source", "target", "kind")),
    sa.Column("detail", sa.Text),
    sa.Index("relations_by_source", "source"),
    sa.Index("relations_by_target", "target"),
)

# For each part of each layer, a mark and the code; `layer_slots` says where.
layer_parts = sa.Table(
    "layer_parts",
    metadata,
    *map(_key, ("p", "rho")),
    _key("code", Code),
    _required("parts", sa.Text),
    sqlite_with_rowid=False,
)

layer_slots = sa.Table(
    "layer_slots",
    metadata,
    *map(_key, ("p", "rho", "layer", "position")),
    *map(_required, ("start", "digits", "as_text")),
    sqlite_with_rowid=False,
)

builds = sa.Table(
    "builds",
    metadata,
    _key("space", sa.Text),
    _key("subset", sa.Text),
    *map(_required, ("rules", "complete")),
    _required("next_code", sa.Text),
    sa.Column("terms", sa.Text),  # see `store.coverage`
    sqlite_with_rowid=False,
)

# The new columns that a migration leaves to `store.file.filling`. It is empty between upgrades.
unfilled = sa.Table(
    "unfilled", metadata, _key("table", sa.Text), _key("column", sa.Text), sqlite_with_rowid=False
)

censuses = sa.Table(
    "censuses",
    metadata,
    _key("question", sa.Text),
    _required("progress", sa.Text),
    sqlite_with_rowid=False,
)

behaviors = sa.Table(
    "behaviors",
    metadata,
    _key("family", sa.Text),
    _required("behavior", sa.Text),
    *(_required(name, sa.REAL) for name in MEASUREMENTS),
    *map(_required, ("seed", *SETTINGS)),
    sqlite_with_rowid=False,
)

names = sa.Table(
    "names",
    metadata,
    _required("label", sa.Text),
    sa.Column("name", sa.Text),
    sa.Column("note", sa.Text),
    sa.Index("names_by_label", "label"),
)

dynamics = sa.Table(
    "dynamics",
    metadata,
    _key("label", sa.Text),
    sa.Column("orphan", sa.Text),
    sa.Column("inverse", sa.Text),
    sa.Column("conserved_block", sa.Integer),
    *(sa.Column(name, sa.Integer) for name in ("preperiod", "eventual_period", "eventual_shift")),
    *(sa.Column(name, sa.Text) for name in ("blocking_word", "kurka")),
    sqlite_with_rowid=False,
)

# The rules whose columns from `preperiod` on were tested, which version 0.3 did not do.
kurka_tests = sa.Table(
    "kurka_tests", metadata, _key("label", sa.Text), _required("nilpotent"), sqlite_with_rowid=False
)

rings = sa.Table(
    "rings",
    metadata,
    _key("label", sa.Text),
    _key("width"),
    *map(_required, ("cycles", "fixed_points", "longest_period", "longest_transient")),
    *map(_required, ("gardens_of_eden", "bijective")),
    sqlite_with_rowid=False,
)

emulations = sa.Table(
    "emulations",
    metadata,
    _key("host", sa.Text),
    _key("guest", sa.Text),
    _key("block"),
    _required("encoding", sa.Text),
    sa.Index("emulations_by_guest", "guest"),
    sqlite_with_rowid=False,
)

# Up to which block length each run of `analyze` has looked for the rules that a rule emulates.
searched_blocks = sa.Table(
    "searched_blocks", metadata, _key("label", sa.Text), _key("block"), sqlite_with_rowid=False
)

# A value has no declared type, so numbers stay numbers and text stays text.
annotations = sa.Table(
    "annotations",
    metadata,
    *(_key(name, sa.Text) for name in ("label", "source", "key")),
    sa.Column("value", Code),
    _key("record"),
    sa.Index("annotations_by_source", "source", "key"),
    sqlite_with_rowid=False,
)

# What made each source that `compute` has filled. The last two columns are JSON.
computations = sa.Table(
    "computations",
    metadata,
    _key("source", sa.Text),
    *(_required(name, sa.Text) for name in ("function", "parameters", "fingerprint")),
    sqlite_with_rowid=False,
)

# The rules for which such a source is done, also those for which the function gave no value.
computed_rules = sa.Table(
    "computed_rules",
    metadata,
    *(_key(name, sa.Text) for name in ("source", "label")),
    _required("has_values"),
    sqlite_with_rowid=False,
)

gliders = sa.Table(
    "gliders",
    metadata,
    *(_key(name, sa.Text) for name in ("family", "background")),
    *map(_key, ("period", "shift")),
    _required("speed", sa.REAL),
    _required("pattern", sa.Text),
    sqlite_with_rowid=False,
)

# Each spaceship once, with a rule to run it in, and the least and greatest rule in which it flies.
ships = sa.Table(
    "ships",
    metadata,
    _key("id"),
    *(_required(name, sa.Text) for name in ("rule", "pattern", "min_rule", "max_rule", "source")),
    sa.Index("ships_once", "rule", "pattern", "source", unique=True),
)

# For each rule in which a stored ship flies, the smallest ship of each period and displacement.
flights = sa.Table(
    "flights",
    metadata,
    _key("label", sa.Text),
    *map(_key, ("period", "dx", "dy")),
    _required("speed", sa.REAL),
    *map(_required, ("population", "ship")),
    sqlite_with_rowid=False,
)

# With 0 tries, the rule is known to have no spaceship. `states` is the effort of the search row by
# row, and 0 if this hunt made none.
hunts = sa.Table(
    "hunts",
    metadata,
    _key("label", sa.Text),
    _key("seed"),
    _required("tries"),
    sa.Column("states", sa.Integer, nullable=False, server_default="0"),
    sqlite_with_rowid=False,
)

# The checksum of the catalog whose gliders and spaceships are stored, if there is one.
stored_catalog = sa.Table(
    "stored_catalog", metadata, _key("checksum", sa.Text), sqlite_with_rowid=False
)

# The catalog's patterns and proofs, numbered from 0 in its order.
fading_patterns = sa.Table(
    "fading_patterns",
    metadata,
    _key("id"),
    *(_required(name, sa.Text) for name in ("max_rule", "pattern")),
)
immortality_proofs = sa.Table(
    "immortality_proofs",
    metadata,
    _key("id"),
    *(_required(name, sa.Text) for name in ("min_rule", "method")),
    *map(_required, ("dx", "dy", "size")),
)

# For each rule without B0: whether its table alone makes it fertile, and its pattern or its proof.
mortality = sa.Table(
    "mortality",
    metadata,
    _key("label", sa.Text),
    *(sa.Column(name, sa.Integer) for name in ("fertile", "fading", "proof")),
    sqlite_with_rowid=False,
)
