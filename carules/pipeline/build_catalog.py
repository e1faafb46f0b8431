"""The last step of a build, which stores what the catalog knows about the stored rules."""

from pathlib import Path

from carules.store.catalog import lacks_catalog, store_catalog
from carules.store.file.access import watched
from carules.store.file.connection import driver, writing
from carules.store.file.read import reading
from carules.store.mortality import lacks_mortality, store_mortality


def build_catalog(path: Path, with_gliders: bool) -> None:
    """Fill `growth_and_decay`, and for the standard set also store the gliders and spaceships.

    A file that has all this is not opened for writing.
    """
    with reading(path) as reader:
        with_gliders = with_gliders and lacks_catalog(reader)
        if not (with_gliders or lacks_mortality(reader)):
            return
    with (
        writing(path) as connection,
        connection.begin(),
        watched(driver(connection), "storing the catalog"),
    ):
        store_mortality(driver(connection))
        if with_gliders:
            store_catalog(driver(connection))
