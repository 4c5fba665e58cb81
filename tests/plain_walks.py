"""The two backward methods in plain Python. The kernels do the same, with all their tuning."""

from itertools import pairwise


def arrows_of(mutant_rates, resident_rates):
    """For each head, its arrows as (tail, kind), and their rates."""
    arrows = [{} for _ in mutant_rates]
    for tail, rates in enumerate(zip(mutant_rates, resident_rates, strict=True)):
        for head, (mutant, resident) in enumerate(zip(*rates, strict=True)):
            arrows[head][tail, "copy"] = min(mutant, resident)
            arrows[head][tail, "or" if mutant > resident else "and"] = abs(mutant - resident)
    return arrows


def walk(arrows, members, duration, generator):
    """Go back in time, firing only the arrows into members. Yields each, after it has changed them."""
    while True:
        heads = sorted(members)
        rates = [sum(arrows[head].values()) for head in heads]
        duration -= generator.expovariate(sum(rates))
        if duration < 0:
            return
        (head,) = generator.choices(heads, rates)
        ((tail, kind),) = generator.choices(list(arrows[head]), arrows[head].values())
        if kind == "copy":
            members.remove(head)
        members.add(tail)
        yield tail, head, kind


def coupled_chains(arrows, lineage_law, duration, generator):
    """The lower and the upper chain after that time. A true ancestor set lies between them."""
    upper = set(range(len(arrows)))
    lower = set(generator.choices(range(len(arrows)), lineage_law))
    for tail, head, kind in walk(arrows, upper, duration, generator):
        if head in lower:
            if kind == "copy":
                lower.remove(head)
            lower.add(tail)
    return lower, upper


def replayed_run(arrows, seeds, marks, generator):
    """Whether the seeds fix, or None if the log is too short to tell. `marks` are times to look."""
    members, log = set(range(len(arrows))), []
    for earlier, later in pairwise([0, *marks]):
        log.append((set(members), list(walk(arrows, members, later - earlier, generator))))
    is_mutant = {node: node in seeds for node in members}
    for members, fired in reversed(log):
        for tail, head, kind in reversed(fired):
            source = is_mutant[tail]
            is_mutant[head] = (
                source if kind == "copy" else {"or": max, "and": min}[kind](source, is_mutant[head])
            )
        if len(types := {is_mutant[node] for node in members}) == 1:
            return types.pop()
    return None
