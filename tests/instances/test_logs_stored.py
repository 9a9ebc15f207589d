"""Small logs, with what a released version read in them. Never edit the fixture."""

import base64
import json
import warnings
from pathlib import Path

import numpy as np
import pytest

import expricing_lite as ep

STORED = json.loads(
    (Path(__file__).parents[1] / "fixtures/released/eadcc69/logs.json").read_bytes()
)


@pytest.mark.parametrize("frozen", STORED.values(), ids=STORED)
def test_a_released_log_reads_the_same(frozen):
    content = frozen["text"].encode() if "text" in frozen else base64.b64decode(frozen["base64"])
    with warnings.catch_warnings(action="ignore"):
        log = ep.read_log(content, **frozen["options"])
    assert log.resources == frozen["resources"]
    for field in ("values", "consumption", "times"):
        np.testing.assert_array_equal(getattr(log, field), frozen[field])
