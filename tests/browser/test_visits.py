"""Back and Forward, and the app as `cutwise open` starts it."""

import re
import socket
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.conftest import INPUTS
from tests.serving import CUTWISE, button, choose, serving, settle


def link_of(page):
    """Without the player's step."""
    parts = urlsplit(page.url)
    return parts.path, {key: value for key, value in parse_qsl(parts.query) if key != "step"}


def headline(page):
    return page.get_by_test_id("headline").inner_text()


def move(page, steps):
    page.evaluate("steps => history.go(steps)", steps)
    page.wait_for_timeout(300)
    settle(page)


@pytest.mark.thorough
def test_back_and_forward_go_from_scene_to_scene(visit):
    page = visit("?k=4&seed=0")
    entries, first = page.evaluate("history.length"), headline(page)
    choose(page, "Data", "Real: Iris")
    second, link = headline(page), link_of(page)
    for name in ("Restart", "Next step", "Next step"):
        button(page, name).click()
    page.get_by_role("link", name="Learn").click()
    settle(page)
    assert first != second and page.evaluate("history.length") == entries + 2
    move(page, -1)
    assert (headline(page), link_of(page)) == (second, link)
    move(page, -1)
    assert (headline(page), link_of(page)) == (first, ("/", {"k": "4"}))
    move(page, 1)
    assert (headline(page), link_of(page)) == (second, link)
    assert page.evaluate("history.length") == entries + 2
    choose(page, "Data", "Real: Wine")
    assert link_of(page) == ("/", {"data": "wine"})
    move(page, -1)
    assert (headline(page), link_of(page)) == (second, link)


@pytest.mark.thorough
def test_only_the_printed_link_shows_an_opened_file(browser, tmp_path):
    printed = tmp_path / "printed"
    command = ["sh", "-c", f'exec "$@" > "{printed}"', "sh", CUTWISE[0], "open", INPUTS / "clean.csv", *CUTWISE[1:]]
    with serving(command) as (address, _), browser.new_context() as own, browser.new_context() as other:
        page, stranger = own.new_page(), other.new_page()
        page.goto(re.search(r"http\S+", printed.read_text())[0])
        settle(page)
        assert "12 rows" in headline(page)
        for name in ("Apply", "Explore"):
            page.get_by_role("link", name=name).click()
            settle(page)
        page.reload()
        settle(page)
        assert "12 rows" in headline(page)
        for guess in ("", "&token=", "&token=wröng"):
            stranger.goto(f"{address}/?data=upload{guess}")
            settle(stranger)
            assert "Upload a table" in stranger.get_by_test_id("stMain").inner_text()
            assert "income" not in stranger.inner_text("body")


def test_open_refuses_before_it_serves(cutwise, tmp_path):
    cutwise("open", tmp_path / "absent.csv").refused("absent.csv")
    (tmp_path / "a.pdf").write_bytes(b"%PDF-1.7")
    cutwise("open", tmp_path / "a.pdf").refused("PDF")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        cutwise("open", INPUTS / "clean.csv", "--port", taken.getsockname()[1]).refused("in use")
