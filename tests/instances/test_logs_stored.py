"""Small logs, with what a released version read in them. Never edit the fixture."""

import base64
import json
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import expricing_lite as ep

STORED = json.loads(
    (Path(__file__).parents[1] / "fixtures/released/eadcc69/logs.json").read_bytes()
)
# These were read by a guess, and now need the argument that their error prints.
NEEDS = {
    "layouts-12": {"exact_labels": False},
    "a_workbook_with_a_title_short_-0": {"sheet": "spring"},
    "the_long_form-2": {"sum_lines": False},
    "numbered_resources_are_the_lon-0": {"resources": ["resource", "amount"]},
    "times_of_day_that_go_back-2": {"sort_times": True},
    "times_of_day_that_go_back-3": {"sort_times": True},
}


@pytest.mark.parametrize("name", STORED)
def test_a_released_log_reads_the_same(name):
    frozen, needs = STORED[name], NEEDS.get(name, {})
    content = frozen["text"].encode() if "text" in frozen else base64.b64decode(frozen["base64"])
    for option, answer in needs.items():
        with pytest.raises(ValueError, match=re.escape(f"{option}={answer!r}")):
            ep.read_log(content, **frozen["options"])
    with warnings.catch_warnings(action="ignore"):
        log = ep.read_log(content, **frozen["options"], **needs)
    assert log.resources == frozen["resources"]
    for field in ("values", "consumption", "times"):
        np.testing.assert_array_equal(getattr(log, field), frozen[field])
