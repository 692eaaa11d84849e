"""Figures, reports and the view in a notebook."""

import shutil
from pathlib import Path

import pytest
import shoalscan
from common import ANTS, LOGISTIC, READ_STUDY, ZEBRAFISH, command


@pytest.mark.parametrize(
    ("flags", "call"),
    [
        ("fit --model eq3", lambda: shoalscan.fit(ZEBRAFISH, model="eq3")),
        ("compare --models eq3,weber --folds 0", lambda: shoalscan.compare(ZEBRAFISH, models="eq3,weber", folds=0)),
        ("landscape --model eq3 --axes s", lambda: shoalscan.landscape(ZEBRAFISH, model="eq3", axes="s")),
    ],
)
def test_a_figure_has_the_commands_numbers(flags, call):
    command(f"{flags} --plot command.csv", ZEBRAFISH)
    figure = call().plot("package.csv")
    assert Path("package.csv").read_bytes() == Path("command.csv").read_bytes()
    assert len(figure.table()) == len(Path("command.csv").read_bytes().splitlines()) - 1


def test_a_figure_for_a_paper_is_the_commands():
    flags = "--width 85 --bare --band --x-label Shoal --y-label Time --option-names near,far"
    command(f"fit --model eq3 -p k=0 --plot command.svg {flags}", ZEBRAFISH)
    fit = shoalscan.fit(ZEBRAFISH, model="eq3", params={"k": 0})
    figure = fit.plot(width=85, bare=True, band=True, x_label="Shoal", y_label="Time", option_names=["near", "far"])
    assert figure.svg() == Path("command.svg").read_text(encoding="utf-8")
    assert "band" in set(figure.table()["mark"])
    assert "profile" in fit.methods()
    with pytest.raises(shoalscan.UsageError, match="width= is in millimetres"):
        fit.plot(width=3.5)


def test_a_figure_in_each_format():
    figure = shoalscan.predict("zebrafish").plot(up_to=7)
    for name, start in [("a.svg", b"<svg"), ("a.png", b"\x89PNG"), ("a.pdf", b"%PDF")]:
        figure.save(name)
        assert start in Path(name).read_bytes()[:100]
    assert figure._repr_png_()[0] == Path("a.png").read_bytes()
    assert figure.table().query("mark == 'cell'")["x"].max() == pytest.approx(7)
    with pytest.raises(shoalscan.UsageError, match="cannot tell the format"):
        figure.save("a.jpg")


def test_no_output_replaces_the_data():
    shutil.copy(ANTS, "ants.csv")
    with pytest.raises(shoalscan.UsageError, match="would be overwritten"):
        shoalscan.fit("ants.csv", **LOGISTIC).plot("ants.csv")


def test_users_text_is_escaped(study):
    study["treatment"] = study["treatment"].replace("calm", "<img src=x>")
    fit = shoalscan.fit(study, **READ_STUDY, **LOGISTIC, by="treatment", where="fish!=<img src=x>")
    assert any("<img" in str(warning) for warning in fit.warnings)
    fit.report("fit.html")
    for page in [fit._repr_html_(), Path("fit.html").read_text(encoding="utf-8")]:
        assert "<img src=x" not in page and "&lt;img src=x" in page


def test_a_report_has_the_call_and_not_the_folder():
    shoalscan.posterior(ANTS, **LOGISTIC).report("posterior.html")
    page = Path("posterior.html").read_text(encoding="utf-8")
    assert "shoalscan.posterior(" in page and ANTS.name in page and str(ANTS.parent) not in page
