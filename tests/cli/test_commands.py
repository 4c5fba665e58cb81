"""The command as a user meets it: its streams and its exit status."""

import csv
import json
import os
import signal
import subprocess
import sys

import psutil
import pytest
from matplotlib.image import imread

from oracles import isothermal_fp
from support import run, run_json, run_process, start, wait_until

ODD_LABELS = ["[red]", "$x_{$", "=1+1", "../x", "naïve", "007"]


@pytest.fixture
def odd_graph(tmp_path):
    path = tmp_path / "$a_{$ [bold].csv"
    rows = zip(ODD_LABELS, ODD_LABELS[1:] + ODD_LABELS[:1], strict=True)
    path.write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in rows), encoding="utf-8")
    return path


def test_simulate_prints_the_documented_json():
    answer = run_json(
        "simulate", "--graph", "cycle:5", "--seeds", "3,1", "--mutant", 2, "--times", "--rng", 4
    )
    assert answer["fp"] == answer["ci_low"] == answer["ci_high"] == pytest.approx(isothermal_fp(2, 2, 5))
    assert (answer["se"], answer["method"], answer["seeds"], answer["rng"]) == (0, "exact", ["3", "1"], 4)
    assert (answer["graph"]["nodes"], answer["graph"]["arcs"]) == (5, 10)
    assert 0 < answer["absorption_steps"] < answer["fixation_steps"] < answer["steps_bound"]
    assert answer["absorption_steps_se"] == answer["fixation_steps_se"] == 0


def test_select_prints_the_same_answer_in_words_and_in_json():
    arguments = "select", "--graph", "karate", "--m-max", 1.5, "-k", 3, "--rng", 1
    answer, words = run_json(*arguments, "--threads", 1), run(*arguments, "--threads", 2)
    assert [pick["node"] for pick in answer["picks"]] == answer["seeds"]
    assert answer["ci_low"] < answer["fp"] < answer["ci_high"] <= answer["upper_bound"]
    assert f"Seeds (greedy): {', '.join(answer['seeds'])}\nfp = {answer['fp']:.3f}"[:-1] in words.stdout
    assert "% of the best" in words.stdout
    assert "34 nodes, 78 edges (156 arcs), undirected, weighted (total 231)" in words.stderr


@pytest.mark.usefixtures("unrendered")
def test_repeated_lists_add_up(tmp_path):
    assert run_json("simulate", "--graph", "cycle:5", "--seeds", "3,1", "--seeds", 0)["seeds"] == list("310")
    assert run_json("select", "--graph", "star:3", "-k", 1, "--exclude", 1, "--exclude", 2)["seeds"] == ["3"]
    grid = "-k", 1, "-k", 2, "--m-max", 1, "--m-max", "2,3", "--strategy", "greedy", "--strategy", "degree"
    assert run_json("sweep", "figure6", "--graph", "bipartite:2,3", *grid, "--out", tmp_path)["points"] == 12


@pytest.mark.usefixtures("unrendered")
def test_plot_restores_a_sweeps_figures(tmp_path):
    run("sweep", "--graph", "star:3", "-k", 1, "--out", tmp_path)
    (figure,) = tmp_path.glob("*.png")
    figure.unlink()
    assert run("plot", tmp_path).returncode == 0
    assert figure.exists()


def test_the_papers_estimator_and_its_undecided_runs():
    arguments = "simulate", "--graph", "karate", "--seeds", 0, "--mutant", 2, "--runs", 5000, "--rng", 0
    answer = run_json(*arguments)
    assert (answer["method"], answer["runs"], answer["undecided"]) == ("forward", 5000, 0)
    assert answer["se"] == pytest.approx((answer["fp"] * (1 - answer["fp"]) / 5000) ** 0.5)
    assert "of 5000 runs were undecided" in run(*arguments, "--max-steps", 50).stderr


def test_arcs_that_can_never_fix_are_refused(tmp_path):
    (tmp_path / "arcs.txt").write_text("0 2\n1 2\n")
    refused = run("simulate", "--graph", "arcs.txt", "--directed", "--seeds", 0, cwd=tmp_path)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "components have sizes 1, 1, 1. Keep the largest with --largest-component" in refused.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("simulate --graph karate --seeds 34", "--seeds: the graph has no node '34'. The nearest is"),
        ("select --graph karate -k many", "Invalid value for"),
        ("select nowhere.yaml", "there is no config file"),
        ("plot .", "has no provenance.json"),
        ("fetch facebok", "facebook"),
    ],
)
def test_bad_input_exits_with_2_and_no_traceback(arguments, message):
    refused = run(*arguments.split())
    assert (refused.returncode, refused.stdout) == (2, "")
    assert message in refused.stderr
    assert "Traceback" not in refused.stderr


def test_a_real_process_exits_with_2_and_no_traceback():
    refused = run_process("select", "nowhere.yaml")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert refused.stderr == run("select", "nowhere.yaml").stderr


def test_labels_stay_text_in_the_terminal_and_in_plots(odd_graph, tmp_path):
    shown = run("select", "--graph", odd_graph, "--mutant", 2, "-k", 6, "--plot", tmp_path / "seeds.png")
    assert shown.returncode == 0, shown.stderr
    assert all(label in shown.stdout for label in ODD_LABELS)
    assert "[bold]" in shown.stderr
    assert imread(tmp_path / "seeds.png").std() > 0


@pytest.mark.slow
def test_labels_stay_text_in_tables_and_in_an_ascii_terminal(odd_graph, tmp_path):
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    files = "--out", tmp_path / "nodes.csv", "--plot", tmp_path / "nodes.svg"
    shown = run_process("simulate", "--graph", odd_graph, "--each-node", *files, env=ascii_only)
    assert r"na\xefve" in shown.stdout
    rows = csv.DictReader((tmp_path / "nodes.csv").read_text(encoding="utf-8").splitlines())
    expected = {label.replace("=", "'="): pytest.approx(1 / 6) for label in ODD_LABELS}
    assert {row["node"]: float(row["fp"]) for row in rows} == expected


@pytest.mark.slow
def test_our_symbols_are_spelt_out_in_an_ascii_terminal():
    ascii_only = {"env": os.environ | {"PYTHONIOENCODING": "ascii"}}
    assert "guarantee of 1 - 1/e" in run_process("select", "--graph", "star:3", "-k", 1, **ascii_only).stdout
    assert "(graphs x m_max x draws)" in run_process("sweep", "demo", "--draws", 99999, **ascii_only).stderr


def test_trajectories_are_written_and_drawn(tmp_path):
    files = "--out", tmp_path / "runs.csv", "--plot", tmp_path / "runs.pdf"
    answer = run_json("simulate", "--graph", "star:5", "--seeds", 1, "--trajectories", 4, *files)
    rows = list(csv.reader((tmp_path / "runs.csv").read_text().splitlines()))
    assert rows[0] == ["run", "step", "mutants"]
    assert [[int(step), int(count)] for run, step, count in rows[1:] if run == "4"] == answer["trajectories"][
        3
    ]
    assert (tmp_path / "runs.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("arguments", ["--help", "--version", "select --help", "sweep --help"])
def test_help_imports_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "hetmoran_cli", *arguments.split()]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in finished.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "numpy", "pandas", "matplotlib", "scipy", "networkx"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "endless",
    [
        "simulate --graph karate --seeds 0 --mutant 1.1 --se 1e-7",
        "simulate --graph cycle:20000 --seeds 0 --mutant 1.001 --method backward",
        "select --graph karate -k 2 --m-min 0.8 --m-max 1.3 --se 1e-4",
        "simulate --graph cycle:20000 --seeds 0,5000 --runs 1000000 --max-steps 1e18",
        "simulate --graph grid:2x11 --seeds 0 --mutant 1.01 --method exact",
        "simulate --graph cycle:80 --seeds 0,40 --mutant 1.01 --method exact",
        "select --graph cycle:200 -k 20 --mutant 1.1 --strategy optimal --time-limit 1e6 --se 0.02 "
        "--method backward",
        "simulate --graph grid:30x30 --seeds 0 --mutant 1.01 --method local --se 1e-8",
    ],
)
def test_ctrl_c_stops_a_computation(endless):
    with start(*endless.split()) as process:
        try:
            process.stderr.readline()
            watched = psutil.Process(process.pid)
            began = watched.cpu_times().user
            wait_until(lambda: watched.cpu_times().user > began + 1.5)
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate(timeout=30)
        finally:
            process.kill()
    assert process.returncode == 130, errors
    assert "Traceback" not in errors
    # A kernel that is being compiled cannot be stopped, and is not waited for.
    assert not output or ("Seeds" in output and "was interrupted" in errors)


@pytest.mark.slow
def test_ctrl_c_gives_the_answer_so_far():
    question = ["simulate", "--graph", "grid:3x4", "--seeds", "0", "--mutant", "1.1", "--rng", "0", "--json"]
    with start(*question, "--method", "forward", "--se", "1e-7") as process:
        try:
            while "may take" not in process.stderr.readline():
                assert process.poll() is None
            process.send_signal(signal.SIGINT)
            output, _ = process.communicate(timeout=30)
        finally:
            process.kill()
    answer, truth = json.loads(output), json.loads(run(*question).stdout)["fp"]
    assert (process.returncode, answer["cut_short"]) == (130, True)
    assert abs(answer["fp"] - truth) < 5 * answer["se"] < 2.5


@pytest.mark.usefixtures("real_graphs")
def test_fetch_prints_the_papers_table():
    lines = [line.split() for line in run("fetch").stdout.splitlines()]
    assert lines[1:5] == [
        ["facebook", "324", "5,028", "5,028", "no", "no"],
        ["colocation", "242", "53,188", "53,188", "no", "yes"],
        ["mammalia", "327", "1,045", "1,045", "yes", "yes"],
        ["polblogs", "793", "15,781", "15,839", "yes", "no"],
    ]
