import os

import pytest

from tools.browser import chromium, find_chromium, jupyterlab


@pytest.fixture(scope="module")
def browser():
    if find_chromium() is None:
        if os.environ.get("CI"):
            pytest.fail("CI must have Chromium")
        pytest.skip("Chromium is not on PATH; install it, or name it in CHROMIUM")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    with jupyterlab(tmp_path_factory.mktemp("hub"), plain=True) as server:
        yield server
