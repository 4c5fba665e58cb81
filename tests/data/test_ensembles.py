"""Lists and ranges in the name of a built-in graph."""

import pytest

from hetmoran_cli.data.builtin.ensembles import members_of
from hetmoran_cli.data.load import load_graph
from hetmoran_cli.errors import InputError


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("cycle:[3, 5..6]", ["cycle:3", "cycle:5", "cycle:6"]),
        ("grid:2..3x[4]", ["grid:2x4", "grid:3x4"]),
        ("fan:2,2,[1e-3,.5]", ["fan:2,2,1e-3", "fan:2,2,.5"]),
        ("erdos-renyi:5,[0.5,1]", ["erdos-renyi:5,0.5,0", "erdos-renyi:5,1,0"]),
        ("cycle:5", []),
        ("../net[12].csv", []),
    ],
)
def test_each_combination_is_a_graph(text, names):
    assert [member.name for member in members_of(text)] == names


def test_a_graph_that_is_not_connected_is_drawn_again_under_a_name_that_gives_it():
    members = members_of("erdos-renyi:8,0.3,1..20")
    drawn = [member.connected() for member in members]
    assert 0 < sum(member.redraws > 0 for member in drawn) < len({member.name for member in drawn}) == 20
    for first, last in zip(members, drawn, strict=True):
        load_graph(last.name).require_connected()
        if last.redraws:
            with pytest.raises(InputError):
                load_graph(first.name).require_connected()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("cycle:5..3", "smaller number first"),
        ("cycle:[3,3]", "lists 3 twice"),
        ("cycle:[3,x]", "Write it like"),
        ("cycle:[3,4", "Write it like"),
        ("cycle:[]", "Write it like"),
        ("cycle:0..2", "above 0"),
        ("erdos-renyi:5,0.1..0.5", r"as in \[0.1,0.2,0.4\]"),
        ("grid:1..9999x1..9999", "Split it"),
    ],
)
def test_a_list_or_range_that_names_no_graphs_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        members_of(text)
