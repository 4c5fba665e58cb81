import gc
import os
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import settings
from spelling import both_spellings  # noqa: F401

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")

SOURCE_FILES = [
    "agg_mat_pres_LyonSchool.npy",
    "email-Enron.txt.gz",
    "facebook.tar.gz",
    "lastfm_edges.csv",
    "mammalia-voles-rob-trapping.zip",
    "polblogs.zip",
]


def pytest_collection_finish():
    """The libraries and the tests stay to the end, so the collector need not search them again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    """Tests neither read nor fill the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HETMORAN_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def real_graphs():
    mirror = os.environ.get("HETMORAN_MIRROR")
    if not mirror or not all((Path(mirror) / name).is_file() for name in SOURCE_FILES):
        pytest.skip("needs the real graphs: set HETMORAN_MIRROR to a folder that holds their source files")


@pytest.fixture
def unrendered(monkeypatch):
    """For a test of a sweep's tables: figures are built, and saved empty. Rendering takes a second."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)


@pytest.fixture
def figures(monkeypatch):
    """The figures of sweeps that are drawn. Saving them would take most of the time."""
    from matplotlib.figure import Figure

    drawn = []

    @contextmanager
    def canvas(size, *_):
        drawn.append(Figure(size))
        yield drawn[-1]

    monkeypatch.setattr("hetmoran_cli.plots.sweep_figures.canvas", canvas)
    return drawn


@pytest.fixture
def cells_run(monkeypatch):
    """The cells of a sweep that are computed, as opposed to read back."""
    from hetmoran_cli.sweeps import runners

    cells, run_cell = [], runners.run_cell
    monkeypatch.setattr(
        runners, "run_cell", lambda cell, progress: cells.append(cell) or run_cell(cell, progress)
    )
    return cells
