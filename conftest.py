import pytest


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    """Tests and docstring examples write their files here."""
    monkeypatch.chdir(tmp_path)
