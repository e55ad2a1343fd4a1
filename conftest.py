import os

import pytest

# Before NumPy loads: the test workers fill the cores, and threads of BLAS would fight them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    """Tests and docstring examples write their files here."""
    monkeypatch.chdir(tmp_path)


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time, and workers must agree on each test's id."""
    return argname if isinstance(val, bytes) else None
