import os
import subprocess
import sys
from types import ModuleType

import cloudpickle
import pytest

from gotplan.batch.inputs.fingerprint import fingerprint

ROUTERS = {
    "global": "K = {}\ndef router(task): return K",
    "closure": "router = (lambda k: lambda task: k)({})",
    "default": "def router(task, *, k={}): return k",
    "helper": "def helper(): return [{} for _ in 'a']\ndef router(task): return helper()",
    "inner": "K = {}\ndef router(task): return sorted(task, key=lambda stop: K)",
    "array": "import numpy as np\nA = np.zeros(5000)\nA[2500] = {}\ndef router(task): return A",
    "frame": "import pandas as pd\nF = pd.DataFrame(dict(a=[{}]))\ndef router(task): return F",
    "set": "S = set('abcdef') | set([{}])\ndef router(task): return task in {{'x', 'y', 'z'}} or S",
    "partial": "import functools\nrouter = functools.partial(max, [{}])",
    "cached": "import functools\nK = {}\n@functools.cache\ndef router(task): return K",
    "object": "class R:\n def __call__(self, task): return self.k\nrouter = R()\nrouter.k = {}",
    "class": "class R:\n k = {}\n def order(self, task): return self.k\nrouter = R().order",
    "dataclass": "import dataclasses\n@dataclasses.dataclass\nclass C:\n k: int\nc = C({})\n"
    "def router(task): return c.k",
    "module": "import types\nm = types.ModuleType('mine')\nm.K = {}\ndef router(task): return m.K",
    "circle": "import threading\nL = [{}, threading.Lock()]\nL.append(L)\n"
    "def router(task): return router(L)",
}


def router(source, value):
    module = ModuleType("notebook")
    module.__dict__["__name__"] = "__main__"
    exec(source.format(value), vars(module))
    return module.router


@pytest.mark.parametrize("kind", ROUTERS)
def test_a_changed_value_is_noticed_and_an_equal_one_is_not(kind):
    first, same, other = (fingerprint(router(ROUTERS[kind], value)) for value in (1, 1, 2))
    assert first == same != other


def test_a_global_that_is_not_read_does_not_count():
    source = "results = {}\ndef router(task): return task.results"
    assert fingerprint(router(source, 1)) == fingerprint(router(source, 2))


def test_sending_a_router_to_a_worker_does_not_change_it():
    sent = router(ROUTERS["object"], 1)
    before = fingerprint(sent)
    cloudpickle.dumps(sent)
    assert fingerprint(sent) == before


def test_a_module_that_the_function_imports_counts(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    found = set()
    for value in (1, 2):
        (tmp_path / "my_settings.py").write_text(f"K = {value}")
        found.add(fingerprint(router("def router(task):\n from my_settings import K", None)))
    assert len(found) == 2


@pytest.mark.slow
def test_another_process_gets_the_same():
    code = f"from {__name__} import *; print([fingerprint(router(s, 1)) for s in ROUTERS.values()])"
    environment = os.environ | {"PYTHONHASHSEED": "7", "PYTHONPATH": os.pathsep.join(sys.path)}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed.strip() == str([fingerprint(router(s, 1)) for s in ROUTERS.values()])
