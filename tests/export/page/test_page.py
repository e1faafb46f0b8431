import base64
import io
import re
from pathlib import Path

import numpy as np
import reference as ref
from PIL import Image

from carules import Rule, Space, basins, equivalent
from carules.catalog.gliders import catalog_gliders
from carules.export.page.card import write_cards
from carules.export.page.subjects import subject_of
from carules.export.rows.formats import Format
from carules.store.lookups import Lookups


def pictures(html):
    found = re.findall(r'data:image/png;base64,([^"]+)', html)
    return [np.asarray(Image.open(io.BytesIO(base64.b64decode(text)))) for text in found]


def test_a_page_as_a_file_stands_alone(named, cli):
    cli("show", "<b>", 170, "-o", "page.html")
    html = Path("page.html").read_text("utf-8")
    assert not re.search('<script|(href|src)="(?!data:)', html)
    assert all(
        part in html for part in ("&lt;b&gt;", "p2l1r1-127", "p2l1r0-12", "Cycles on a ring")
    )
    gliders = sum(one.label in ("p2l1r1-1", "p2l1r1-170") for one in catalog_gliders())
    assert len(pictures(html)) == 2 * (3 + 1 + 8) + gliders  # diagrams, basins, one output away


def test_the_diagrams_are_the_rule_at_work():
    seed, random, damage = pictures(Rule(30)._repr_html_())
    assert seed[0].sum() == 1
    for diagram in (seed, random):
        assert [list(ref.step(Rule(30), tuple(row))) for row in diagram[:-1].tolist()] == diagram[
            1:
        ].tolist()
    changed = tuple((random[0] ^ seed[0]).tolist())
    assert ((damage[1] == 2) == (np.array(ref.step(Rule(30), changed)) != random[1])).all()


def card(rule):
    write_cards(out := io.StringIO(), [subject_of(rule, Lookups(None))], Format.TABLE)
    return " ".join(out.getvalue().split())


def test_the_table_is_in_wolframs_order_on_the_card_and_on_the_page():
    assert "111 110 101 100 011 010 001 000 0 1 1 0 1 1 1 0" in card(Rule(110))
    cells = "".join(re.findall(r">(\d)</i>", Rule(110)._repr_html_()))
    assert (cells[:4], cells[3::4]) == ("1110", f"{110:08b}")


def test_a_card_names_the_rule_and_defines_kappa_before_its_value():
    text = card(Rule(110))
    assert text.startswith("p2l1r1-110 Rule 110 is an elementary rule")
    assert text.index("arXiv:1203.3939") < text.index("Kappa is") < text.index("kappa = 3")
    assert "elementary" not in card(Rule(110, 2, 2, 0))


def test_what_a_notebook_shows():
    assert "kappa 3" in Rule(110)._repr_html_()
    assert "in 88 classes" in re.sub("<[^>]*>", "", Space()._repr_html_())
    assert len(pictures(Space(2, 0, 0)._repr_html_() + Space(1000, 0, 0)._repr_html_())) == 4 + 12
    assert "p2l2r0-34" in equivalent(12, 34)._repr_html_()
    assert "kappa differs" in equivalent(30, 110)._repr_html_()
    assert basins(30, 5)._repr_png_().startswith(b"\x89PNG")


def test_the_tree_marks_each_part_by_the_definitions(cli):
    parts = ref.layers(ref.table_of(Rule(150)), 2)
    card = cli("show", 150).stdout.split("Constructor tree\n")[1].split("Each branch")[0]
    expected = [
        "TURN" if turn else "monotonic" if up else "not monotonic" for *_, up, turn in parts
    ]
    assert sorted(re.findall("TURN|not monotonic|monotonic", card)) == sorted(expected)
    assert "not monotonic" in expected
