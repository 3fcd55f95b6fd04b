"""Records the README's animation from the real app: `make pictures`."""

import io
from pathlib import Path

from PIL import Image

from tests.serving import browsing, button, serving, settle

TARGET = Path(__file__).parents[1] / "assets" / "player.gif"
FRAME_MS = 80

with serving() as (address, _), browsing() as browser:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.clock.install()
    page.goto(address)
    settle(page)
    frames = []

    def record(milliseconds):
        frames.append((Image.open(io.BytesIO(page.screenshot(animations="disabled"))).convert("RGB"), milliseconds))

    record(1500)
    # The page's clock is stepped by hand, so the film is smooth however slow the machine is.
    page.clock.pause_at(page.evaluate("Date.now() / 1000 + 2"))
    button(page, "Play").dispatch_event("click")
    while button(page, "Pause").count():
        page.clock.run_for(FRAME_MS)
        record(FRAME_MS)
    for _ in range(12):
        page.clock.run_for(FRAME_MS)
        record(FRAME_MS)
    record(1000)
    page.clock.resume()
    page.get_by_role("button", name="Find the best tree").dispatch_event("click")
    page.get_by_role("button", name="Back to random cuts").wait_for(timeout=180_000)
    settle(page)
    record(3500)

first, *rest = (image.quantize(255, dither=Image.Dither.NONE) for image, _ in frames)
first.save(TARGET, save_all=True, append_images=rest, duration=[pause for _, pause in frames], loop=0)
print(f"{TARGET}: {len(frames)} frames, {TARGET.stat().st_size / 1e6:.1f} MB")
