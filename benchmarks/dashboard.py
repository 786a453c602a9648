"""How long the dashboard takes to answer, in Chromium: `python -m benchmarks.dashboard`."""

import os
import tempfile
import time
from collections.abc import Callable
from statistics import median
from typing import Any

from playwright.sync_api import expect, sync_playwright

from core.store.scenarios import open_store
from tests.support.browser import Server, click, idle, launch, new_page, open_cell, visit

from .generator import generate

EDITS = 7
RERUNS = 3
# Timed inside the page, so that the test driver's polling is not counted.
STOPWATCH = """([start, text]) => { window.took = new Promise((done) => {
  let began, ran;
  addEventListener(start, () => (began = performance.now()), { once: true, capture: true });
  const app = document.querySelector("[data-testid=stApp]");
  new MutationObserver((_, observer) => {
    const running = app.dataset.testScriptState !== "notRunning";
    ran ||= began && running;
    if (ran && (text ? app.textContent.includes(text) : !running)) {
      observer.disconnect();
      done((performance.now() - began) / 1000);
    }
  }).observe(app, { subtree: true, childList: true, attributes: true, characterData: true });
}) }"""


def timed(page: Any, start: str, action: Callable[[], object], until: str = "") -> float:
    """Seconds from the `start` event until the text shows, or else until the run ends."""
    page.evaluate(STOPWATCH, [start, until])
    action()
    seconds = float(page.evaluate("window.took"))
    idle(page)
    return seconds


def edit_seconds(page: Any, server: Server) -> list[float]:
    visit(page, server, "data")
    seconds = []
    for million in range(1, EDITS + 1):
        editor = open_cell(page, 0, 2)
        editor.fill(f"{200 + million} jt")
        answer = f"{441 + million},076,050"
        seconds.append(timed(page, "keydown", lambda: page.keyboard.press("Enter"), answer))
    return seconds


def rerun_seconds(page: Any, server: Server, scenario: int) -> dict[str, float]:
    """Each view is opened, and then run again as any click on it would."""
    found = {}
    for view in ("", "details?view=flows", "data?view=customers", "data?view=distances"):
        visit(page, server, f"{view}{'&' if view else '?'}scenario={scenario}")
        found[view or "first screen"] = median(
            timed(page, "keydown", lambda: page.keyboard.press("r")) for _ in range(RERUNS)
        )
    return found


def main() -> None:
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        os.environ["LUMBUNG_HOME"] = home
        small = open_store().last_used()
        server, page = Server(home).start(), new_page(launch(playwright))
        try:
            edits = edit_seconds(page, server)
            print(
                f"Cilegon, edit to answer: median {median(edits):.2f} s, worst {max(edits):.2f} s"
            )
            before = rerun_seconds(page, server, small.id)
            large = open_store().create("Province", generate(50, 1000))
            visit(page, server, f"?scenario={large.id}")
            page.get_by_role("button", name="Find the best plan").click()
            # The answer shows while the search goes on; this button shows when it has ended.
            expect(page.get_by_role("button", name="Search longer")).to_be_visible(timeout=90_000)
            for view, seconds in rerun_seconds(page, server, large.id).items():
                ratio = seconds / before[view]
                print(f"50x1000, rerun of {view}: {seconds:.2f} s, {ratio:.1f} times Cilegon's")
            click(page, "Recommendation", "link")
            began = time.perf_counter()
            with page.expect_download():
                page.get_by_role("button", name="Download Excel").click()
            print(f"50x1000, export: {time.perf_counter() - began:.2f} s")
        finally:
            server.kill()


if __name__ == "__main__":
    main()
