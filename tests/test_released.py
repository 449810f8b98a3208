"""A program written against any release keeps working. `released/` holds each one's surface."""

import json

import pytest

import gotplan
from tests.support import ROOT
from tests.surface import surface


@pytest.fixture(params=sorted((ROOT / "tests" / "released").iterdir()), ids=lambda p: p.stem)
def release(request):
    return json.loads(request.param.read_text())


def test_no_name_member_or_flag_is_gone(release):
    assert release["surface"].keys() - surface().keys() == set()


def test_every_call_still_means_the_same(release):
    today = surface()
    for name, before in release["surface"].items():
        for parameter, now in today[name].items():
            then = before.get(parameter)
            assert not now["required"] or (then and then["required"]), (name, parameter)
        for parameter, then in before.items():
            now = today[name][parameter]
            assert then["place"] in (None, now["place"]), (name, parameter)
            assert then["default"] in (None, now["default"]), (name, parameter)


def test_a_seed_generates_the_same_instance(release):
    for generated in release["generated"]:
        assert gotplan.generate(**generated["recipe"]).digest() == generated["digest"]
