import pytest


@pytest.fixture(autouse=True)
def _no_explanation(monkeypatch):
    """These tests are of the models alone: no GA looks for what makes a problem infeasible."""
    monkeypatch.setattr("gotplan.api.closest_plan", lambda *_: None)
