"""Rewrite the parts of the docs that come from the code: python docs/generate.py"""

import re
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import typer

from carules import glossary, limits
from carules.catalog import mortality
from carules.catalog.gliders import catalog_gliders
from carules.catalog.ships import catalog_ships, has_a_ship
from carules.cli import application
from carules.plane.maps import NEIGHBORHOODS, space_size
from carules.properties.columns import COLUMNS
from carules.properties.planar import PLANAR_COLUMNS
from carules.sql.saved import saved_queries


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(c.replace('|', '&#124;') for c in line)} |\n" for line in lines)


def usage(parameter):
    """A parameter as it is typed, and its help."""
    words = [] if parameter.param_type_name == "argument" else [", ".join(parameter.opts)]
    words += [parameter.metavar] if parameter.metavar else []
    return f"`{' '.join(words)}`", parameter.help


def commands():
    """The reference of commands. An option that three or more share is explained only once."""
    found = typer.main.get_command(application()).commands
    options = [p for c in found.values() for p in c.params if p.param_type_name == "option"]
    shared = [row for row, times in Counter(map(usage, options)).items() if times >= 3]
    text = f"\n## Shared options\n\n{table(['option', 'meaning'], shared)}"
    for name, command in found.items():
        summary, _, examples = command.help.partition("\b\n")
        text += f"\n## {name}\n\n{' '.join(summary.split())}\n\n"
        rows = [usage(p) for p in command.params if usage(p) not in shared]
        text += table(["argument", "meaning"], rows) + "\n" if rows else ""
        flags = [f"`{p.opts[0]}`" for p in command.params if usage(p) in shared and p.name != "db"]
        text += f"It also takes {', '.join(flags)}.\n\n" if flags else ""
        text += f"```sh\n{examples.strip()}\n```\n"
    return text


def terms():
    text = ""
    for topic, members in glossary.TOPICS.items():
        text += f"\n## {topic}\n\n"
        for term in members:
            others = f" *Also: {', '.join(term.synonyms)}.*" if term.synonyms else ""
            text += f"- **{term.name}**: {term.definition}{others}\n"
    return text


def columns(registry):
    rows = [[f"`{c.name}`", c.kind, c.meaning] for c in registry.values()]
    return table(["column", "type", "meaning"], rows)


def queries():
    rows = [
        [
            f"`{query.name}`",
            ", ".join(f"`{name}={value}`" for name, value in query.defaults.items()),
            query.description,
        ]
        for query in saved_queries().values()
    ]
    return table(["name", "defaults", "answer"], rows)


def catalog():
    """What the catalog holds, for each planar space."""
    ships, columns = catalog_ships(), []
    for space in reversed(NEIGHBORHOODS):
        has_one, codes = has_a_ship(space, ships), np.arange(0, space_size(space), 2)
        patterns = mortality.first_pattern(space, codes, mortality.fading_patterns())
        proofs = mortality.first_proof(space, codes, mortality.immortality_proofs())
        mortal, immortal = (int((found != mortality.NONE).sum()) for found in (patterns, proofs))
        lowest_is_3 = codes[codes & 0b1010101 == 0b1000000]
        counts = {
            "spaceships": sum(ship.space == space for ship in ships),
            "rules with a spaceship": has_one.sum(),
            "of these, rules whose lowest birth count is 3": has_one[lowest_is_3].sum(),
            "mortal rules": mortal,
            "immortal rules": immortal,
            "rules without B0 whose mortality is open": len(codes) - mortal - immortal,
        }
        columns.append([f"{count:,}" for count in counts.values()])
    header = ["", *(f"`{space}`" for space in reversed(NEIGHBORHOODS))]
    gliders = [one for one in catalog_gliders() if one.label.startswith("p2l1r1-")]
    return (
        f"{table(header, list(zip(counts, *columns, strict=True)))}\n"
        f"It also has {len(gliders):,} gliders of {len({one.label for one in gliders})} "
        "elementary rules.\n"
    )


def limits_of(group):
    source = Path(limits.__file__).read_text("utf-8").split(f"# --- {group}\n")[1]
    rows = []
    for comment, name in re.findall(r"((?:# .*\n)+)(\w+) = ", source.split("# --- ")[0]):
        what, _, example = " ".join(comment.replace("# ", "").split()).partition(". Example: ")
        rows.append([what, f"{getattr(limits, name):,}", example])
    return table(["what", "limit", "for example"], rows)


def regenerated(text):
    parts = {"commands": commands, "queries": queries, "glossary": terms, "catalog": catalog}
    parts |= {"columns": partial(columns, COLUMNS), "columns2d": partial(columns, PLANAR_COLUMNS)}
    parts |= {name: partial(limits_of, name) for name in ("requests", "browser", "properties")}
    block = r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)"
    return re.sub(block, lambda m: m[1] + parts[m[2]]() + m[3], text, flags=re.DOTALL)


if __name__ == "__main__":
    for page in Path(__file__).parent.glob("*.md"):
        page.write_text(regenerated(page.read_text("utf-8")), "utf-8")
