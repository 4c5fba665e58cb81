"""Every speed and memory figure in docs/performance.md."""

from benchmarks import commands, ratios
from benchmarks.common import run_sections

run_sections(
    [ratios.selection, ratios.pricing, ratios.forward, ratios.threads, commands.commands, commands.scaling]
)
