import shutil
from pathlib import Path

import pytest

import gotplan


@pytest.fixture
def here(tmp_path, monkeypatch):
    """A working folder with the trial methods as `trial.py`, and two instances in `set`."""
    shutil.copy(Path(__file__).with_name("trial_methods.py"), tmp_path / "trial.py")
    (tmp_path / "set").mkdir()
    for seed, name in enumerate("ab"):
        gotplan.save(gotplan.generate(6, seed=seed, name=name), tmp_path / f"set/{name}.json")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing takes longer than the batches of these tests."""
    monkeypatch.setattr("gotplan.batch.reports.draw_figures", lambda *_: ())
