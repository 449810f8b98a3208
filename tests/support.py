"""The reference cases, and small helpers that the tests share."""

import csv
from functools import cache
from pathlib import Path

import gotplan

ROOT = Path(__file__).parent.parent
CASES = Path(__file__).parent / "cases"

with (CASES / "values.csv").open() as file:
    VALUES = {row["name"]: row for row in csv.DictReader(file)}


def case_path(name):
    return ROOT / "instances/files/cases/paper.json" if name == "paper" else CASES / f"{name}.json"


def plan_path(name):
    return (ROOT / "examples" if name == "paper-published" else CASES / "plans") / f"{name}.json"


@cache
def case(name):
    """A reference case, preprocessed."""
    return gotplan.prepare(case_path(name))


def reference_got(name):
    return float(VALUES[name]["got_s"])


with (CASES / "fleet" / "values.csv").open() as file:
    FLEET_VALUES = {row["name"]: row for row in csv.DictReader(file)}


@cache
def fleet_case(name):
    """A reference case with a fleet or windows, preprocessed."""
    return gotplan.prepare(CASES / "fleet" / f"{name}.json")


def fleet_plan(name):
    return gotplan.load_plan(CASES / "fleet" / "plans" / f"{name}.json")
