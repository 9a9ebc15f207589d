import pytest

from expricing_lite.instances.steps import parse_steps


@pytest.mark.parametrize(
    ("text", "steps"),
    [
        ("0.5 -1x2 (1 -1)x2", [0.5, -1, -1, 1, -1, 1, -1]),
        (" +1, −.5 × 2 ", [1, -0.5, -0.5]),
        ("(1,-1) 10X1", [1, -1, 10]),
    ],
)
def test_steps_are_read(text, steps):
    assert parse_steps(text).tolist() == steps


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 up", "from 'up' on"),
        ("1x2.5", "cannot read"),
        ("1.2.3", "cannot read"),
        ("((1 -1)x2)x2", "cannot read"),
        ("nan", "cannot read"),
        ("1x0", "no steps"),
        ("0x99999999999", "fewer repeats"),
    ],
)
def test_what_cannot_be_played_is_explained(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_steps(text)
