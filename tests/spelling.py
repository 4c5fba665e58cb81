"""A fixture for all tests: no message on its way to the command line spells a setting as Python does.

That happens when an f-string, `str.join` or any method of `str` makes plain words of a `Text`.
"""

import re

import pytest

from hetmoran_cli.config.schema import PlotConfig, SelectConfig, SimulateConfig, SweepConfig
from hetmoran_cli.messages import Message, with_flags

SETTINGS = {"force"}.union(
    *(kind.model_fields for kind in (SimulateConfig, SelectConfig, SweepConfig, PlotConfig))
)
_NAMES = "|".join(sorted(SETTINGS))
_KEYWORD = re.compile(rf"""`(?:{_NAMES})`|(?<![^\s(])(?:{_NAMES})=(?:True|False|["\[\d])""")


def keywords_in(words):
    return _KEYWORD.findall(words)


@pytest.fixture(autouse=True)
def both_spellings():
    """The messages that lost a spelling."""
    lost, make = [], Message.__new__

    def watched(cls, cause, advice="", where=""):
        message = make(cls, cause, advice, where)
        if keywords_in(with_flags(message)):
            lost.append(with_flags(message))
        return message

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Message, "__new__", staticmethod(watched))
        yield lost
    assert lost == [], "join words and options with + or joined()"
