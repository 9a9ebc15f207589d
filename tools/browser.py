"""Real JupyterLab in headless Chromium, started by the course's command or as a hub starts it."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

PATIENCE_MS = 240_000
# Nothing here may reach for the network.
SERVER_SETTINGS = {
    "LabApp": {
        "expose_app_in_browser": True,
        "news_url": None,
        "check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
        "extension_manager": "readonly",
    }
}
CHROMIUM_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

_WATCH_FOR_NEW_PIXELS = """cell => {
    window.newPixels = new Promise((resolve, reject) => {
        let pressed;
        for (const move of ['keydown', 'input'])
            cell.addEventListener(move, e => pressed ??= e.timeStamp, {capture: true, once: true});
        const painted = () => setTimeout(() => resolve(performance.now() - pressed));
        cell.addEventListener(
            'load', () => requestAnimationFrame(painted), {capture: true, once: true});
        setTimeout(() => reject(new Error('no new picture came')), 60000);
    });
}"""
_KERNEL_RESTS = """() => new Promise(resolve => {
    const {kernel} = jupyterapp.shell.currentWidget.sessionContext.session;
    let timer;
    const watch = () => {
        clearTimeout(timer);
        if (kernel.status == 'idle') timer = setTimeout(resolve, 1000);
    };
    kernel.statusChanged.connect(watch);
    watch();
})"""
_SLIDES_ARE_TYPESET = """() => document.querySelector('.ep-stage')
    && !document.querySelector('.ep-stage :is(.ep-prose, .ep-code):not(.ep-rendered)')"""
_SLIDE_IS_PAINTED = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    await frame();
    await document.fonts.ready;
    const pictures = [...document.querySelectorAll('.ep-current img')];
    await Promise.allSettled(pictures.map(picture => picture.decode()));
    await frame();
}"""
_SLIDE_FAULTS = r"""() => {
    const slide = document.querySelector('.ep-current'), faults = [];
    const tall = slide.scrollHeight - slide.clientHeight;
    if (tall > 1) faults.push(`${tall} px too tall`);
    const edge = slide.firstChild.getBoundingClientRect().right;
    let wide = 0, hidden = 0;
    for (const part of slide.querySelectorAll('div, pre, table, img, mjx-math')) {
        if (part.closest('mjx-assistive-mml') || part.clientHeight == 1) continue;  // read aloud
        wide = Math.max(wide, part.getBoundingClientRect().right - edge);
        if (getComputedStyle(part).overflow == 'visible') continue;
        hidden = Math.max(
            hidden, part.scrollHeight - part.clientHeight, part.scrollWidth - part.clientWidth);
    }
    if (wide > 2) faults.push(`${Math.round(wide)} px too wide`);
    if (hidden > 12) faults.push(`${hidden} px cut off inside a box`);
    const failed = 'mjx-merror, mjx-mtext[style*="red"]';  // red is an unknown command
    for (const error of slide.querySelectorAll(failed))
        faults.push(`maths failed: ${error.dataset.mjxError ?? 'an unknown command'}`);
    for (const prose of slide.querySelectorAll('.ep-prose')) {
        const words = prose.cloneNode(true);
        words.querySelectorAll('code, mjx-container').forEach(node => node.remove());
        const raw = words.textContent.match(/\$[^$]*[\\_^][^$]*\$|\$\$.{0,40}|\$\w\$/);
        if (raw) faults.push(`maths not typeset: ${raw[0].slice(0, 40)}`);
    }
    return faults;
}"""


def find_chromium():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def jupyterlab(folder, command=None, *, plain=False):
    """Serve the lessons from `folder`. Yields the server's record, with its `url` and `token`.

    With `plain` it is a bare `jupyter lab`, which serves just what the folder holds.
    """
    if plain:
        start = [sys.executable, "-m", "jupyterlab", "--allow-root"]
    else:
        launcher = [sys.executable, "-c", "from expricing_lite.cli import main; main()"]
        start = [*(command or launcher), "lab"]
    with tempfile.TemporaryDirectory() as name, socket.socket() as probe:
        home = Path(name)
        config = home / "jupyter_lab_config.json"
        config.write_text(json.dumps(SERVER_SETTINGS), encoding="utf-8")
        places = dict.fromkeys(("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"), name)
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        with (home / "log").open("wb") as log:
            server = subprocess.Popen(
                [*start, str(folder), "--no-browser", f"--port={port}"],
                env=os.environ | places,
                stdout=log,
                stderr=log,
                cwd=folder,
            )
        try:
            deadline = time.monotonic() + PATIENCE_MS / 1000
            record = b""  # the server says that it is running before it has written this
            while not record.endswith(b"}"):
                said = (home / "log").read_bytes()
                assert server.poll() is None, said
                assert time.monotonic() < deadline, said
                time.sleep(0.2)
                record = b"".join(path.read_bytes() for path in home.glob("jpserver-*.json"))
            yield json.loads(record)
        finally:
            server.terminate()
            server.wait()


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        yield browser
        browser.close()


class Notebook:
    """One notebook, open in a window. Requests to other hosts are blocked and listed.

    `viewport` is in CSS pixels, and `scale` is the number of device pixels to each.
    """

    def __init__(self, browser, server, name, *, viewport=(1280, 720), scale=1):
        width, height = viewport
        self.page = browser.new_page(
            viewport={"width": width, "height": height}, device_scale_factor=scale
        )
        self.page.set_default_timeout(PATIENCE_MS)
        self.blocked = []
        self.page.route(lambda url: not url.startswith(server["url"]), self._block)
        self.page.goto(f"{server['url']}lab/tree/{name}?reset&token={server['token']}")
        self.page.wait_for_selector(".jp-Notebook .jp-Cell")
        self.wait_until_idle()

    def _block(self, route):
        self.blocked.append(route.request.url)
        route.abort()

    def command(self, name):
        self.page.evaluate("async name => { await jupyterapp.commands.execute(name) }", name)

    def run_all(self):
        self.command("notebook:run-all-cells")

    def lab(self, index=0):
        """The notebook's `index`-th lab with controls, live and scrolled into view."""
        lab = self.page.locator(".ep-lab:has(.ep-controls > *)").nth(index)
        lab.wait_for(state="attached")
        lab.evaluate("node => node.closest('.jp-OutputArea').scrollIntoView()")
        lab.wait_for()
        return lab

    def nudge(self, lab, side=1, slider=0):
        return self.step(lab, lab.get_by_role("slider").nth(slider), side)

    def step(self, box, control, side):
        """Move a slider or a list by ±1; return the milliseconds until new pixels are painted."""
        control.focus()
        box.evaluate(_WATCH_FOR_NEW_PIXELS)
        is_list = control.evaluate("node => node.tagName == 'SELECT'")
        forward, back = ("ArrowDown", "ArrowUp") if is_list else ("ArrowRight", "ArrowLeft")
        self.page.keyboard.press(forward if side > 0 else back)
        return self.page.evaluate("window.newPixels")

    def close(self):
        self.page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
        self.page.close()

    def wait_until_idle(self):
        self.page.wait_for_function(
            "jupyterapp.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
        )

    def wait_until_drawn_ahead(self):
        """Until the kernel has been idle for a second on end."""
        self.page.evaluate(_KERNEL_RESTS)

    def present(self):
        """Press Present, and wait for the slides' text and maths."""
        if not self.on_screen():
            self.page.locator("[data-command='deck:start']").click()
        self.page.wait_for_function(_SLIDES_ARE_TYPESET)

    def on_screen(self):
        """The indices of the cells that the audience can see."""
        return self.page.locator(".ep-part").evaluate_all(
            """parts => parts.filter(part => part.checkVisibility({visibilityProperty: true}))
                .map(part => Number(part.dataset.cell))"""
        )

    def slides(self):
        """Present by Page Down, yielding each slide's number once all its fragments are shown."""
        self.present()
        self.page.keyboard.press("Home")
        for number in range(self.page.locator(".ep-slide").count()):
            for _ in self.page.locator(".ep-current > .ep-part").all():
                if not self.page.locator(".ep-current > :not(.jp-deck-mod-visible)").count():
                    break
                self.page.keyboard.press("PageDown")
            self.page.evaluate(_SLIDE_IS_PAINTED)
            yield number
            self.page.keyboard.press("PageDown")

    def slide_faults(self):
        """What is wrong with the slide on screen, in words."""
        return self.page.evaluate(_SLIDE_FAULTS)
