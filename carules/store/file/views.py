"""The views and tables that users may rely on."""

from carules.dimensions import LINE, PLANE, Dimension

# Each with the format that brought it. In an older file, a table of that name is the user's own.
PUBLIC_VIEWS = {
    **dict.fromkeys(("rules", "classes", "relations", "constructors", "layers"), "0001"),
    **dict.fromkeys(("coverage", "behaviors", "names"), "0001"),
    "annotations": "0004",
    **dict.fromkeys(("dynamics", "rings", "emulations", "analyzed"), "0003"),
    **dict.fromkeys(("rules2d", "coverage2d", "behaviors2d"), "0007"),
    **dict.fromkeys(("gliders", "spaceships", "hunted"), "0008"),
    "growth_and_decay": "0014",
}
PLANAR_VIEWS = {"rules2d", "coverage2d", "behaviors2d", "spaceships", "growth_and_decay"}
OF_BOTH_DIMENSIONS = {"names", "annotations", "hunted"}


def views_of(revision: str) -> set[str]:
    """The public views and tables that a file of this format has."""
    return {view for view, since in PUBLIC_VIEWS.items() if since <= revision}


def dimensions_of(views: set[str]) -> set[Dimension]:
    """The dimensions whose rules these views are about; both, if the views do not tell."""
    return {PLANE if v in PLANAR_VIEWS else LINE for v in views - OF_BOTH_DIMENSIONS} or {
        LINE,
        PLANE,
    }
