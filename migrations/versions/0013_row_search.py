"""How far each planar rule has been searched row by row."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.add_column("hunts", sa.Column("states", sa.Integer, nullable=False, server_default="0"))
