"""What a layout says when it recognises a table. layouts.py weighs these."""

from enum import IntEnum
from typing import NamedTuple

from hetmoran_cli.data.read_options import ReadOptions


class Evidence(IntEnum):
    POSSIBLE = 1  # the table fits, and so does a plain edge list
    LIKELY = 2  # an edge list would hardly look like this
    SHOWN = 3  # nothing else would


class Claim(NamedTuple):
    """`statement` follows "it may be that". The options are both how we would read it, and our advice."""

    evidence: Evidence
    statement: str
    options: ReadOptions

    @property
    def offer(self) -> str:
        return f"If {self.statement}, use {self.options.as_flags()}."
