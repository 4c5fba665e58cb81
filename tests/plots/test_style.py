"""What surrounds every figure: its settings and its warnings."""

import warnings

import matplotlib as mpl
import pytest

from hetmoran_cli.notices import collecting_warnings
from hetmoran_cli.plots.style import canvas


def draw(path, title="A title", size=(3, 2)):
    with collecting_warnings() as said, canvas(size, path) as figure:
        figure.subplots().set_title(title)
    return said


def test_a_notebooks_settings_neither_leak_in_nor_change(tmp_path):
    draw(tmp_path / "plain.png")
    theirs = {"axes.facecolor": "red", "savefig.bbox": "tight", "font.family": ["serif"]}
    with mpl.rc_context(theirs):
        draw(tmp_path / "styled.png")
        assert {key: mpl.rcParams[key] for key in theirs} == theirs
    assert (tmp_path / "plain.png").read_bytes() == (tmp_path / "styled.png").read_bytes()


def test_missing_letters_are_reported_once_and_the_advice_works(tmp_path, monkeypatch):
    (warning,) = draw(tmp_path / "a.png", "𝒜𝒞")
    assert "Set font.family in a matplotlibrc file" in warning
    monkeypatch.setitem(mpl.rcParamsOrig, "font.family", ["STIXGeneral"])  # as read from that file
    assert draw(tmp_path / "a.png", "𝒜𝒞") == []


def test_no_other_warning_is_hidden(tmp_path):
    (warning,) = draw(tmp_path / "a.png", size=(0.2, 0.2))
    assert warning.startswith("Matplotlib, drawing a.png: constrained_layout not applied")
    with pytest.warns(FutureWarning, match="soon"), canvas((1, 1), tmp_path / "a.png"):
        warnings.warn("soon", FutureWarning, stacklevel=1)
