import shutil
import subprocess
from itertools import combinations

import pandas as pd
import pytest

import gotplan
from gotplan.batch.output.axes import styles_of
from gotplan.batch.output.figures import KINDS
from gotplan.batch.output.latex import latex
from gotplan.batch.output.markup import Table, markdown
from gotplan.batch.output.tables import fault_table

METHODS = [
    "<b>a",
    "ga:my_routers:cheapest_insertion[population=100]",
    "W" * 40,
    "$x$",
    "Łódź",
    "Αθήνα",
]


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("batch")
    instances = [gotplan.generate(n, preset=p) for n in (9, 4) for p in ("town", "region")]
    methods = dict.fromkeys(METHODS, f"{__file__.replace('test_output', 'trial_methods')}:first")
    found = gotplan.compare(
        instances, methods, seeds=2, workers=1, truck_alone=False, out=folder, group_by="parcels"
    )
    return found, folder


def test_names_stay_text_in_markdown_and_latex():
    table = Table(["name", "gap"], [["[a]|<b>\n\\input{x}_&", "1.5%"]], "Title")
    assert markdown(table).splitlines()[-2:] == [
        "|---|---:|",
        r"| \[a\]\|\<b\> \\input{x}\_\& | 1.5% |",
    ]
    row = r"{[}a]\textbar{}\textless{}b\textgreater{} \textbackslash{}input\{x\}\_\& & 1.5\% \\"
    assert row in latex(table, "My batch_1").splitlines()
    assert r"\caption{Title.}\label{tab:my-batch-1}" in latex(table, "My batch_1")


def test_a_long_fault_wraps_in_latex():
    assert r"\begin{tabular}[t]" in latex(fault_table(["a plan below a bound, " * 9]), "faults")


def test_no_two_of_many_methods_look_alike():
    looks = list(styles_of(map(str, range(50))).values())
    assert len({look["color"] for look in looks[:7]}) == 7
    assert all(one != other for one, other in combinations(looks, 2))


@pytest.mark.slow
def test_methods_side_by_side_by_instance_size_and_option(batch):
    found, folder = batch
    assert list(found.side_by_side().index) == list(found.runs["instance"].unique())
    table = found.side_by_side("preset, --trucks")
    assert list(table.index) == [("region", 1), ("town", 1)]
    assert list(table["$x$"]) == ["got_s", "gap", "seconds", "seconds_to_best"]
    towns = found.runs.query("method == '$x$' and instance.str.startswith('town')")
    assert table.loc[("town", 1), ("$x$", "got_s")] == pytest.approx(towns["got_s"].mean())
    assert list(pd.read_csv(folder / "side_by_side.csv")["parcels"]) == [4, 9]
    assert len(found.side_by_side("window_s")) == 1


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_the_latex_compiles_and_fits_an_article(batch, tmp_path, size):
    shutil.copy(batch[1] / "summary.tex", tmp_path)
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass[{size}]{{article}}\usepackage{{booktabs,longtable}}"
        r"\begin{document}\input{summary}\end{document}"
    )
    for _ in range(2):  # longtable settles its widths in the second pass
        command = ["pdflatex", "-interaction=nonstopmode", "paper"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    log = (tmp_path / "paper.log").read_text(errors="replace")
    assert "Overfull" not in log and "multiply" not in log


@pytest.mark.slow
def test_pdfs_embed_no_type_3_font(batch):
    files = [path.read_bytes() for path in batch[1].glob("figures/*.pdf")]
    assert [b"/FontFile2" in file and b"/Type3" not in file for file in files] == [True] * 4


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_no_tick_labels_overprint(batch, kind):
    ax = batch[0].plot(kind)
    ax.figure.draw_without_rendering()
    for axis in (ax.xaxis, ax.yaxis):
        low, high = sorted(axis.get_view_interval())
        ticks = [*axis.get_major_ticks(), *axis.get_minor_ticks()]
        boxes = [t.label1.get_window_extent() for t in ticks if low <= t.get_loc() <= high]
        assert len(boxes) > 1 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


@pytest.mark.slow
def test_a_notebook_shows_the_summary_with_names_as_text(batch):
    shown = batch[0]._repr_html_()
    assert "4 instances, 48 runs, 0 faults" in shown and "&lt;b&gt;a" in shown
    with pytest.raises(gotplan.InputError, match="should be one of gaps"):
        batch[0].plot("pie")
