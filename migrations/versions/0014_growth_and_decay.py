"""Which catalog is stored, and which planar rules it shows to be mortal or immortal."""

from alembic import op

revision = "0014"
down_revision = "0013"

# The view has subqueries where a join would do, so that SQLite never computes it whole.
SCHEMA = """
CREATE TABLE stored_catalog (checksum TEXT NOT NULL, PRIMARY KEY (checksum)) WITHOUT ROWID;
CREATE TABLE fading_patterns (
    id INTEGER NOT NULL, max_rule TEXT NOT NULL, pattern TEXT NOT NULL,
    PRIMARY KEY (id)
);
CREATE TABLE immortality_proofs (
    id INTEGER NOT NULL, min_rule TEXT NOT NULL, method TEXT NOT NULL, dx INTEGER NOT NULL,
    dy INTEGER NOT NULL, size INTEGER NOT NULL,
    PRIMARY KEY (id)
);
CREATE TABLE mortality (
    label TEXT NOT NULL, fertile INTEGER, fading INTEGER, proof INTEGER,
    PRIMARY KEY (label)
) WITHOUT ROWID;
CREATE VIEW growth_and_decay AS
SELECT label,
    CAST(coalesce(fertile, (SELECT 1 FROM flights WHERE label = m.label)) AS INTEGER) AS fertile,
    CAST(CASE WHEN fading NOT NULL THEN 1 WHEN proof NOT NULL THEN 0 END AS INTEGER) AS mortal,
    (SELECT pattern FROM fading_patterns WHERE id = fading) AS fading_pattern
FROM mortality m;
INSERT INTO unfilled VALUES ('mortality', 'label')
"""


def upgrade() -> None:
    for statement in SCHEMA.split(";"):
        op.execute(statement)
