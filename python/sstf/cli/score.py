"""``sstf score``."""

from sstf.cli.common import AsJson, ScenarioFile, Threads, print_result, progress_bar
from sstf.cli.flags import Flags, scenario_flags


@scenario_flags(paths="Also simulate this many futures, for the chance of solvency.", horizon=None)
def score(
    scenario: ScenarioFile = None, *, flags: Flags, threads: Threads = None, as_json: AsJson = False
) -> None:
    """Score a reform as SSA's letters do: each provision alone, their interaction and the total.

    Example: sstf score --provision A3 --provision E2.1 --paths 2000
    """
    from sstf.scoring import score

    with progress_bar() as progress:
        result = score.score(scenario, threads=threads, progress=progress, **flags)
    print_result(result, as_json)
