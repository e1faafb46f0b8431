"""A real server on loopback, asked directly and through Chromium."""

import csv
import io
import re
import shutil
import signal
import subprocess
import sys
from urllib.parse import quote

import httpx
import pytest
from PIL import Image
from playwright.sync_api import expect

from carules import Database, Rule, limits
from carules.sql.saved import saved_queries
from carules.store.file.views import PUBLIC_VIEWS

BIG, SMALL = Rule(2**127 + 1, 2, 3, 3), Rule(110, 2, 3, 3)
SCRIPT = "<script>window.broken = 1</script>"
PATIENCE = 120  # seconds to wait for gliders on a busy machine


@pytest.fixture(scope="module")
def site(_elementary_file, compiled_searches, tmp_path_factory, cli):
    db = Database(shutil.copy(_elementary_file, tmp_path_factory.mktemp("web") / "my rule.s#.db"))
    db.add(BIG, name="=big/one", note=SCRIPT), db.add(SMALL), db.add(184, name="traffic")
    before = db.path.read_bytes()
    with cli.start("serve", "--port", 0, "--db", db.path) as server:
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            with httpx.Client(base_url=address, trust_env=False, timeout=PATIENCE) as client:
                yield client
        finally:
            server.send_signal(signal.SIGINT)
        assert "Traceback" not in server.communicate()[1]
    assert server.returncode == 0
    assert db.path.read_bytes() == before


@pytest.fixture
def page(browser, site):
    """A script error, or a request to anywhere else, fails the test."""
    base, complaints = str(site.base_url), []
    page = browser.new_context(base_url=base, viewport={"width": 375, "height": 700}).new_page()
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda r: r.url.startswith((base, "data:")) or complaints.append(r.url))
    yield page
    page.context.close()
    assert complaints == []


def rows(response):
    return list(csv.DictReader(io.StringIO(response.raise_for_status().text)))


def test_from_the_box_to_a_rule_and_its_mirror_by_keyboard(page):
    page.goto("/")
    expect(page.get_by_label("Rule or name")).to_be_focused()
    page.keyboard.type("p xor (q or r)\n")
    expect(page.locator("h1")).to_have_text("p2l1r1-30")
    expect(page.locator(".basins img")).to_be_visible(timeout=30_000)
    expect(page.locator("main")).to_contain_text("no orphan, because it is surjective")
    assert "63" in page.locator("tr").nth(7).inner_text()  # OEIS A334497
    page.get_by_role("link", name="p2l1r1-86").focus()
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("p2l1r1-86")


def test_a_query_is_a_gallery(page):
    page.goto("/carules")
    expect(page.get_by_label("SQL")).to_be_focused()
    page.keyboard.press("Control+a")
    page.keyboard.type("select label from rules where p = 2 and l = 2 and r = 2 or kappa = 3")
    page.keyboard.press("Control+Enter")
    expect(page.locator("td a")).to_have_text([f"p2l1r1-{c}" for c in (110, 124, 137, 193)])
    for image in page.locator("td img").all():
        expect(image).to_have_js_property("naturalWidth", 48)


@pytest.mark.parametrize(
    "address",
    [
        "/",
        "/glossary",
        "/rule/%3Dbig%2Fone?all=1",
        "/carules?sql=select * from names",
        "/carules/names",
    ],
)
def test_pages_fit_a_phone_and_keep_text_as_text(page, address):
    page.goto(address)
    assert page.evaluate("[document.documentElement.scrollWidth, window.broken]") == [375, None]
    assert address in ("/", "/glossary") or SCRIPT in page.inner_text("body")


@pytest.mark.parametrize(
    ("text", "label"),
    [("traffic", "p2l1r1-184"), ("{38,{3,1},1/2}", "p3l1r0-3251"), ("p9l0r0-5", "p9l0r0-5")],
)
def test_any_rule_has_a_page(site, text, label):
    assert f"<h1>{label}</h1>" in site.get(f"/rule/{quote(text)}?all=1").text


def test_every_saved_query_and_view_opens(site):
    home = site.get("/").text
    for name in (*saved_queries(), *PUBLIC_VIEWS):
        assert f"/carules/{name}" in home
        assert site.get(f"/carules/{name}").status_code == 200
    assert site.get("/carules/builds").status_code == 403
    assert [r["label"] for r in rows(site.get("/carules/class.csv?rule=traffic"))] == [
        *("p2l1r1-184", "p2l1r1-226")
    ]


def test_codes_are_found_and_stay_exact(site):
    assert [r["label"] for r in rows(site.get("/carules/rules.csv?code=110"))] == [
        *("p2l1r1-110", str(SMALL))
    ]
    assert len(rows(site.get("/carules/rules.csv?space=p2l1r1"))) == 256
    assert str(BIG) in site.get("/carules/rules", params={"code": BIG.code}).text
    first = site.get("/carules/rules.json?space=p2l1r1&_sort=code&_size=200").json()
    assert len(site.get(first["next_url"]).json()["rows"]) == 56
    sql = "select code, name from rules join names using (label) where rho = :rho"
    assert rows(site.get("/carules.csv", params={"sql": sql, "rho": 7})) == [
        {"code": str(BIG.code), "name": "'=big/one"}
    ]


def test_filters_on_columns_without_a_type(site):
    def found(address):
        return [row["label"] for row in rows(site.get(f"/carules/{address}"))]

    assert found("layers.csv?label=p2l1r1-110&turn=1") == ["p2l1r1-110"]
    assert found("rules.csv?space=p2l3r3&code__gt=1000") == [str(BIG)]
    assert found(f"rules.csv?space=p2l3r3&code__lt={BIG.code}") == [str(SMALL)]
    assert found("rules.csv?_sort_desc=code")[:2] == [str(BIG), "p2l1r1-255"]
    assert found("annotations.csv?value=4&label__endswith=-110") == ["p2l1r1-110"]
    assert "p2l1r1-110" in found("annotations.csv?source=wolfram&value__gt=3.5")
    assert "<h1>p2l1r1-30</h1>" in site.get("/rule/30?reversed=0").text


@pytest.mark.parametrize("way", ["_sort", "_sort_desc"])
@pytest.mark.parametrize(
    ("view", "column", "total"),
    [
        ("annotations.json?source=wolfram", "value", 256),
        ("annotations.json?key=class", "value", 768),
        ("rules.json?space=p2l1r1", "family", 256),
        ("rules.json?space=p2l1r1", "totalistic_code", 256),
        ("relations.json?source__startswith=p2l0r1&kind=gc", "kind", 16),
    ],
)
def test_sorted_pages_hold_every_row_once(site, view, column, total, way):
    address, found = f"/carules/{view}&{way}={column}&_size={total // 3}", []
    while address and len(found) <= total:
        page = site.get(address).json()
        address, found = page["next_url"], found + list(map(tuple, page["rows"]))
    assert len(set(found)) == len(found) == total


def test_notes_appear(site):
    sql = "select * from rules where space = 'p3l1r1'"
    assert "nothing of p3l1r1 is stored" in site.get("/carules", params={"sql": sql}).text
    assert "a_0 first" in site.get("/rule/(0,1,1,1,0,1,1,0)").text
    assert "two ways" in site.get("/rule/01101110").text


@pytest.mark.parametrize(
    ("sql", "words"),
    [
        ("delete from rules", "read-only"),
        ("attach 'other.db' as other", "read-only"),
        ("select hex(zeroblob(900000000))", "too big"),
        ("select " + "1," * 300 + "1", "too many columns"),
        (__file__, "not valid"),
        (
            "with recursive n(i) as (select 1 union all select i from n) select i from n",
            "The first",
        ),
    ],
)
def test_sql_is_guarded(site, sql, words):
    assert words in site.get("/carules", params={"sql": sql}).text


def test_only_local_reading_requests_are_answered(site):
    assert site.post("/carules").status_code == 405
    assert site.get("/", headers={"host": "elsewhere.test"}).status_code == 403
    assert site.get("/carules.db").status_code == 403


def test_time_and_downloads_are_limited(db, monkeypatch):
    from carules.web.site import Site

    endless, site = "with recursive n(i) as (select 1 union all select i from n) ", Site(db.path)
    monkeypatch.setattr(limits, "WEB_DOWNLOAD_BYTES", 10_000)
    download = site.answered(lambda: site.query({"sql": endless + "select i from n"}, kind="csv"))
    monkeypatch.setattr(limits, "WEB_SECONDS", 0.1)
    counting = site.answered(lambda: site.query({"sql": endless + "select count(*) from n"}))
    assert (download.status, counting.status) == (400, 400)
    assert "at most 10,000 bytes" in download.body
    assert "stopped after" in counting.body


def test_what_keeps_it_from_starting(site, db, cli):
    assert "--port" in cli.error("serve", "--port", site.base_url.port)
    assert "no database" in cli.error("serve", "--db", "none.db")
    script = "import sys, carules.cli; sys.modules['datasette'] = None; carules.cli.main()"
    hint = subprocess.run([sys.executable, "-c", script, "serve"], capture_output=True, text=True)
    assert (hint.returncode, "pip install" in hint.stderr) == (2, True)


def test_from_the_home_page_to_a_filtered_gallery_by_keyboard(page):
    page.goto("/")
    titles = page.locator("h2").all_inner_texts()[:5]
    assert titles == [
        "Look up a rule",
        "Browse a space",
        "Table S5",
        "The equivalence graph",
        "Ask in SQL",
    ]
    expect(page.locator("li", has_text="The most speeds")).to_contain_text("needs carules hunt")
    page.get_by_label("A space to browse").focus()
    page.keyboard.type("k2r1\n")
    expect(page.locator("main")).to_contain_text("256 elementary rules, in 88 classes")
    expect(page.locator("main")).to_contain_text("1 to 48 of 88 classes", timeout=30_000)
    page.get_by_role("combobox", name="kappa").focus()
    page.keyboard.type("3")
    page.get_by_role("button", name="Show").press("Enter")
    expect(page.locator(".gallery .card")).to_have_text(["p2l1r1-110kappa 3"], timeout=30_000)
    expect(page.locator("pre")).to_contain_text("kappa = 3")
    expect(page.get_by_alt_text("colored by kappa")).to_be_visible(timeout=30_000)
    assert page.evaluate("document.documentElement.scrollWidth") == 375


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("p2l1r1?property=number_conserving&sort=sensitivity", "of 3 classes"),
        ("p2l1r1?where=kappa%3D1,+turns%3C1&page=9", "No class is on this page"),
        ("von-neumann?property=surjective", "of 5 classes"),
        ("p2l3r3?", "2 of its rules are stored"),
        ("k3r1?", "from a random sample"),
        ("k3r1?behavior=complex", "none is measured"),
        ("p2l1r1?where=speeds>2", "speeds&gt;2 GROUP BY"),
        ("p5l1r1?", "exact number of classes"),
        ("k2r1/2?color=monotonic", "16 rules"),
        ("p2l1r1?color=speeds", "has no speeds yet"),
    ],
)
def test_any_space_has_a_page(site, address, words):
    html = site.get(f"/space/{address}&all=1").raise_for_status().text
    assert words in " ".join(re.sub("<[^>]*>", "", html).split())


def test_the_files_of_a_space(site):
    assert len(rows(site.get("/space/p2l1r1/table_s5.csv"))) == 88
    assert len(site.get("/space/von-neumann/graph.json").json()["nodes"]) > 1_024
    assert "110" in site.get("/space/p2l1r1/graph.svg").text
    assert site.get("/space/p2l3r3/graph.gexf").status_code == 400


def test_a_rule_with_its_spaceships_and_neighbors(page):
    page.goto("/rule/B3/S23")
    expect(page.locator(".pattern", has_text="bo$2bo$3o!").first).to_be_visible()
    moving = page.locator(".fleet img.moving").first
    expect(moving).to_be_visible()
    page.get_by_label("Stop the motion").last.press("Space")
    expect(moving).to_be_hidden()
    page.get_by_role("button", name="Copy").first.press("Enter")
    assert page.evaluate("getSelection().toString()") == page.locator(".pattern").first.inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.emulate_media(reduced_motion="reduce")
    expect(page.locator(".soups img.moving").first).to_be_hidden()
    page.get_by_role("link", name="with B6").press("Enter")
    expect(page.locator("h1")).to_have_text("B36/S23")


def test_the_rules_one_output_away(site):
    links = re.findall(r'href="/rule/p2l1r1-(\d+)"', site.get("/part/neighbors/p2l1r1-110").text)
    assert list(map(int, links)) == [110 ^ 1 << bit for bit in range(8)]
    assert site.get("/part/neighbors/tlife").text.count('class="card"') == 102


def test_a_planar_label_has_a_picture(site):
    sql = "select 'B36/S23' as a, '345/2/4' as label, '1/2/23' as day"
    assert site.get("/carules", params={"sql": sql}).text.count('src="/diagram/') == 2
    assert site.get("/diagram/345/2/4").headers["content-type"] == "image/png"


@pytest.mark.parametrize(
    "address",
    [
        *(
            f"/carules/rules{kind}?{query}"
            for kind in ("", ".json", ".csv")
            for query in ("_sort=nope", "code__in=[1", "_timelimit=x", "_through=x", "_where=(")
        ),
        *("/carules/rules?_size=-1", "/carules/rules?_facet=nope"),
        *("/space/p2l1r1?sort=x", "/space/p2l1r1?page=0", "/space/p2l1r1?where=(", "/space/x"),
        *("/space/moore?color=kappa", "/space/moore?kappa=1", "/carules?sql=select :a"),
    ],
)
def test_a_bad_parameter_gets_a_sentence(site, address):
    reply = site.get(address)
    assert reply.status_code == 400
    assert not re.search(r"\s--[a-z]", reply.text.rpartition("</style>")[2])


@pytest.mark.parametrize(
    "address",
    [
        "/rule/300",
        "/rule/01101110",
        "/rule/(0,1,1,1,0,1,1,0)",
        "/rule/30?order=ascending",
        "/carules/bijective?width=12",
    ],
)
def test_messages_name_no_flags(site, address):
    message = re.search(r'class="(?:note|error)".*', site.get(address).text)[0]
    assert "--" not in message


@pytest.mark.parametrize("view", ["gliders", "rings", "annotations", "emulations"])
def test_a_row_whose_key_is_cut_short_is_not_found(site, view):
    assert [site.get(f"/carules/{view}/1{end}").status_code for end in ("", ".json")] == [404, 404]


def test_a_source_is_a_view_and_a_color(site):
    assert 'href="/carules/data_li-packard"' in site.get("/").text
    chaotic = rows(site.get("/carules/data_li-packard.csv?class=chaotic"))
    assert len(chaotic) == 36 and list(chaotic[0]) == ["label", "class"]
    assert site.get("/carules/data_wolfram?class=4").text.count('href="/rule/p2l1r1-') == 14
    assert "<img" in site.get("/space-part/grid/p2l1r1?color=wolfram.class").text
    assert "wolfram.class" not in site.get("/space/p2l1r2").text


def test_from_a_pasted_diagram_to_its_rule(page):
    rows = ("".join(".#"[cell] for cell in row) for row in Rule(30).evolve("seed", 12))
    page.goto("/")
    page.get_by_label("Rows of cells").fill("\n".join(rows))
    page.get_by_role("button", name="Find the rule").click()
    expect(page.get_by_text("This rule fits the diagram.")).to_be_visible()
    assert page.locator(".gallery a").get_attribute("href") == "/rule/p2l1r1-30"


def test_a_picture_can_be_sent_and_bad_forms_are_refused(site):
    picture = io.BytesIO()
    Image.fromarray(Rule(110).evolve("random", 40) == 0).resize((395, 205), 0).save(picture, "png")
    assert "/rule/p2l1r1-110" in site.post("/infer", files={"file": picture.getvalue()}).text
    for form, cause in [
        ({"data": {"text": SCRIPT}}, "not cells"),
        ({"data": {"text": __file__}}, "not cells"),
        ({"data": {"text": "010\n111", "tolerance": "some"}}, "share of the cells"),
        ({"files": {"file": bytes(limits.WEB_UPLOAD_BYTES)}}, "at most"),
    ]:
        answer = site.post("/infer", **form)
        assert (answer.status_code, cause in answer.text) == (400, True)
        assert SCRIPT not in answer.text
