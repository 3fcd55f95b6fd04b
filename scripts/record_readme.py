"""Records the README's pictures from the real app: `make pictures`."""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Page

from tests.serving import browsing, button, serving, settle

ASSETS = Path(__file__).parents[1] / "assets"
FRAME_MS = 80


def open_scene(page: Page, link: str) -> None:
    page.goto(link)
    page.get_by_test_id("leaf").first.wait_for(timeout=180_000)
    settle(page)
    page.get_by_test_id("stSkeleton").first.wait_for(state="detached")


def screenshot(page: Page) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot(animations="disabled"))).convert("RGB")


def in_one_palette(images: Sequence[Image.Image]) -> list[Image.Image]:
    """With a palette each, what stands still would change from frame to frame, and be stored again."""
    width, height = images[0].size
    strip = Image.fromarray(np.vstack(images)).quantize(255, dither=Image.Dither.NONE)
    return [strip.crop((0, top, width, top + height)) for top in range(0, strip.height, height)]


def record_table(page: Page, address: str, target: Path) -> None:
    open_scene(page, f"{address}/?data=counties&method=faithful")
    screenshot(page).save(target, optimize=True)


def record_player(page: Page, address: str, target: Path) -> None:
    page.clock.install()
    open_scene(page, address)
    frames = [(screenshot(page), 1500)]

    def advance() -> None:
        page.clock.run_for(FRAME_MS)
        frames.append((screenshot(page), FRAME_MS))

    # The page's clock is stepped by hand, so the film is smooth however slow the machine is.
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 2"))
    button(page, "Play").dispatch_event("click")
    while button(page, "Pause").count():
        advance()
    for _ in range(12):
        advance()
    frames.append((screenshot(page), 1000))
    page.clock.resume()
    page.get_by_role("button", name="Find the best tree").dispatch_event("click")
    page.get_by_role("button", name="Back to random cuts").wait_for(timeout=180_000)
    settle(page)
    frames.append((screenshot(page), 3500))
    images, pauses = zip(*frames, strict=True)
    first, *rest = in_one_palette(images)
    first.save(target, save_all=True, append_images=rest, duration=list(pauses), loop=0)


with serving() as (address, _), browsing() as browser:
    for record, name in ((record_table, "table.png"), (record_player, "player.gif")):
        record(browser.new_page(viewport={"width": 1366, "height": 768}), address, ASSETS / name)
        print(f"{name}: {(ASSETS / name).stat().st_size / 1e6:.2f} MB")
