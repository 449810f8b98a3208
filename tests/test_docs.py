"""Every command and code block of the manual runs, and every link in it leads somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    ROOT / "CHANGELOG.md",
    *sorted(ROOT.glob("docs/*.md")),
]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
INSTALLS = ("make ", "pip ")  # CI runs these itself


def script_for(page):
    """One Python program for a page, so that its blocks run in order and share their names."""
    steps = ["import subprocess"]
    for language, code in BLOCK.findall(page.read_text()):
        if language == "sh":
            commands = "\n".join(
                line for line in code.splitlines() if not line.startswith(INSTALLS)
            )
            # Benchmarks run in their tiny setting.
            commands = re.sub(r"(python -m benchmarks\.\w+).*", r"\1 --tiny", commands)
            code = f"subprocess.run(['bash', '-euo', 'pipefail', '-c', {commands!r}], check=True)"
        steps.append(code)
    return "\n".join(steps)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=lambda p: p.name
)
def test_the_blocks_of_a_page_run(page, tmp_path):
    """In an empty folder, as with an installed package. Only the benchmarks need a clone."""
    if page.name == "benchmarks.md":
        for folder in ("examples", "benchmarks", "tests/cases"):
            shutil.copytree(ROOT / folder, tmp_path / folder)
        shutil.copy(ROOT / "tests/highway_code.py", tmp_path / "tests")
    (tmp_path / "page.py").write_text(script_for(page))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "MPLBACKEND": "agg"}
    done = subprocess.run(
        [sys.executable, "page.py"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr[-3000:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES[3:] if f"(docs/{page.name})" not in readme] == []
