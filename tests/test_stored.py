"""What each release stored opens whole. A release adds a folder to `stored/`, and edits none."""

import json

import pandas as pd
import pytest

import gotplan
from instances.files.loader import to_data
from tests.support import ROOT

STORED = ROOT / "tests" / "stored"


@pytest.fixture(params=sorted(STORED.iterdir()), ids=lambda folder: folder.name)
def release(request):
    return request.param


def test_an_instance_opens_whole(release):
    path = release / "instance.json"
    assert to_data(gotplan.load(path)) == json.loads(path.read_text())


def test_a_result_opens_whole_and_keeps_its_cost_and_its_proof(release):
    instance, result = (
        gotplan.load(release / "instance.json"),
        gotplan.load_result(release / "result.json"),
    )
    assert result.to_data().items() >= json.loads((release / "result.json").read_text()).items()
    assert gotplan.evaluate(instance, result).got_s == pytest.approx(result.got_s, abs=0.01)
    assert result.instance_digest == instance.digest()


def test_a_batch_opens_whole(release):
    batch, written = (
        gotplan.load_batch(release / "batch"),
        pd.read_csv(release / "batch" / "runs.csv"),
    )
    columns = list(written.dropna(axis="columns", how="all"))
    pd.testing.assert_frame_equal(batch.runs[columns], written[columns], check_dtype=False)
    assert batch.result("instance", "milp").status == "optimal"


@pytest.mark.parametrize(
    "path", sorted(STORED.glob("*/imported.json")), ids=lambda p: p.parent.name
)
def test_an_imported_instance_takes_the_next_days_parcels(path):
    assert to_data(gotplan.load(path)) == json.loads(path.read_text())
    day = gotplan.import_instance(base=path, parcels=ROOT / "examples/region/next-parcels.csv")
    assert (len(day.instance.parcels), day.instance.truck.count) == (6, 2)
