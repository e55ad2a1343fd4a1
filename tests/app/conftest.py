"""The page's server in a process of its own, on a free port, and a browser for it."""

import os
import re
import signal
import subprocess
import sys

import pytest
from helpers import needs


@pytest.fixture
def address(tmp_path):
    """The page's address. Afterwards the server must end cleanly, and have left no file."""
    (folder := tmp_path / "server").mkdir()
    command = [sys.executable, "-m", "nx_fair_cluster", "app", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        command, cwd=folder, env=os.environ | {"TMPDIR": str(folder)}, **pipes
    ) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
            server.send_signal(signal.SIGINT)
            said, errors = server.communicate(timeout=60)
        finally:
            server.kill()
    assert (server.returncode, errors) == (0, "") and "has ended" in said
    assert not list(folder.iterdir())


@pytest.fixture
def page(address):
    """The open page. Afterwards it must have asked no other place, and met no error."""
    program = needs("chromium")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=90_000)  # the first search may have to compile
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program)
        page, asked, faults = browser.new_page(viewport={"width": 1366, "height": 800}), [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda note: "Security Policy" in note.text and faults.append(note.text))
        page.goto(address)
        yield page
        browser.close()
    assert not faults and all(url.startswith((address, "blob:")) for url in asked)
