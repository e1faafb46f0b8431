"""A server whose searches are still being compiled. A stand-in compiles until a file appears."""

import asyncio
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest
from playwright.sync_api import expect

from carules.web import warm_up

COMPILER = """
import os, sys, time
print("compiling slowly", flush=True)
while not os.path.exists("line" if "110" in sys.argv[1] else "plane"):
    time.sleep(0.02)
"""
SERVER = f"""
import sys, carules.cli
from carules.export.page import glider_sections
from carules.web import warm_up
warm_up._COMPILER = [sys.executable, "-c", {COMPILER!r}]
warm_up.glider_table = glider_sections.glider_table = lambda *_: ([], [])
carules.cli.main()
"""


@contextmanager
def serving():
    command = [sys.executable, "-c", SERVER, "serve", "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.send_signal(signal.SIGINT)
        notes = server.communicate()[1]
    assert (server.returncode, notes.count("compiling slowly")) == (0, 1)
    assert "Traceback" not in notes


def test_the_time_limit_starts_after_compiling_and_stopping_does_not_wait(monkeypatch):
    monkeypatch.setattr(warm_up, "_COMPILER", [sys.executable, "-c", COMPILER])
    monkeypatch.setattr(warm_up, "glider_table", lambda *_: ([], []))

    def slow_page(preparation):
        async def answer():
            return await preparation.in_time(
                asyncio.ensure_future(asyncio.sleep(0.3, "page")), 0.01
            )

        with ThreadPoolExecutor(1) as thread:  # Playwright may have a loop on this one
            return thread.submit(asyncio.run, answer()).result()

    with warm_up.WarmUp() as preparation:
        assert slow_page(preparation) == "page"
    with pytest.raises(TimeoutError):
        slow_page(preparation)


def test_the_page_says_so_and_the_gliders_arrive_by_themselves(db, browser):
    with ThreadPoolExecutor(6) as threads, serving() as address, browser.new_page() as page:
        whole = [
            threads.submit(httpx.get, address + path, trust_env=False, timeout=60)
            for path in ["rule/p2l0r2-30?all=1", *["part/gliders/p2l0r2-110"] * 4]
        ]
        planar = threads.submit(
            httpx.get, f"{address}rule/tlife?all=1", trust_env=False, timeout=90
        )
        try:
            for known in ("p2l1r1-110", "B3/S23"):  # the catalog needs no search
                part = httpx.get(f"{address}part/gliders/{known}", trust_env=False, timeout=60)
                assert "period 4" in part.text
            page.goto(f"{address}rule/p2l0r2-110")
            expect(page.get_by_role("status")).to_contain_text("is compiling", timeout=30_000)
            expect(page.locator("[aria-busy]")).to_have_count(1, timeout=30_000)
            assert not any(reply.done() for reply in whole)
        finally:
            Path("line").touch()  # the search in the plane is never ready
        expect(page.get_by_role("heading", name="Gliders")).to_be_visible(timeout=30_000)
        expect(page.get_by_role("status")).to_have_count(0)
        for reply in whole:
            assert "does not prove" in reply.result().raise_for_status().text
    assert "was stopped" in planar.result().text
