"""The package as a whole: its public names, its start, and its neighbours in a user's folder."""

import os
import subprocess
import sys

import pytest

import gotplan
from tests.support import ROOT


def python(*arguments, folder, **environment):
    command = [sys.executable, *arguments]
    return subprocess.run(
        command,
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )


def test_every_public_name_exists_and_is_in_the_manual():
    manual = (ROOT / "docs" / "api.md").read_text()
    for name in gotplan.__all__:
        assert getattr(gotplan, name).__doc__
        assert f"`{name}`" in manual or f"`{name}(" in manual


def test_help_imports_no_heavy_library(tmp_path):
    done = python("-X", "importtime", "-m", "gotplan", "--help", folder=tmp_path)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "solve" in done.stdout
    assert "typer" in imported
    assert not imported & {"numpy", "pydantic", "pandas", "numba", "pyomo", "matplotlib"}


@pytest.mark.slow
def test_a_users_modules_named_like_the_packages_do_no_harm(tmp_path):
    (tmp_path / "instances").mkdir()
    for file in ("heuristics.py", "formulations.py", "instances/__init__.py"):
        (tmp_path / file).write_text("mine = True")
    assert "15,589.74" in python("-m", "gotplan", "solve", "paper", folder=tmp_path).stdout
    assert "rename <module" in python("-c", "import heuristics, gotplan", folder=tmp_path).stderr


@pytest.mark.slow
def test_an_id_that_the_terminal_cannot_show_is_no_crash(tmp_path):
    day = gotplan.Instance(nodes=[{"id": "Αθήνα", "kind": "depot"}])
    gotplan.save(day, tmp_path / "day.json")
    done = python("-m", "gotplan", "solve", "day.json", folder=tmp_path, PYTHONIOENCODING="ascii")
    assert (done.returncode, "\\u0391" in done.stdout) == (0, True)
