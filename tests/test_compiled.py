"""A loop runs whatever the state of numba's cache."""

import errno
import importlib.util
import sys
from pathlib import Path

import numba
import pytest

from expricing_lite._support.compiled import compiled

LOOPS = """
from expricing_lite._support.compiled import compiled

@compiled
def double(x):
    return 2 * x

@compiled
def quadruple(x):
    return double(double(x))
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Imports the loops anew, as another process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    (tmp_path / "loops.py").write_text(LOOPS)

    def load():
        spec = importlib.util.spec_from_file_location("loops", tmp_path / "loops.py")
        monkeypatch.setitem(sys.modules, "loops", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module

    return load


def test_a_function_is_compiled_even_where_numba_has_nowhere_to_cache():
    # With no file behind it, numba refuses to cache, as it does in read-only folders.
    assert compiled(eval(compile("lambda x: 2 * x", "<nowhere>", "eval")))(21) == 42


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("kept", [0, 40])
def test_a_damaged_cache_is_written_again(load, tmp_path, pattern, kept):
    assert (load().double(1), load().quadruple(1)) == (2, 4)
    files = list(tmp_path.rglob(pattern))
    assert len(files) == 2
    for file in files:
        file.write_bytes(file.read_bytes()[:kept])
    for _ in range(2):
        assert (load().quadruple(3), load().double(3)) == (12, 6)
    assert all(file.stat().st_size > 200 for file in files)


def test_a_full_disk_does_not_stop_a_loop(load, monkeypatch):
    def full(*_):
        raise OSError(errno.EDQUOT, "Disk quota exceeded")

    loops = load()
    monkeypatch.setattr("os.replace", full)
    assert loops.quadruple(3) == 12
    assert not list(Path(loops.__file__).parent.rglob("*.nbi"))
