"""``wtalib book --reseed N``: find the verdicts that rest on a seed."""

from pathlib import Path

from nbformat import NotebookNode

from wtabook import CommandError
from wtabook.commands.build import workspace
from wtabook.commands.execution import execute_all
from wtabook.commands.stage import stage
from wtabook.notebooks import parameters, verdicts
from wtabook.notebooks.sources import read_notebook

# Run k adds k strides to each seed. So seeds that are equal stay equal, and their pages
# still share computations, while a page that also draws from seed + 1 repeats no draw.
STRIDE = 1000


def reseed(root: Path, out: Path, only: list[str], jobs: int, count: int) -> None:
    """Run each page that has a seed ``count`` more times, and report on its claims."""
    sources, settings = {}, {}
    with workspace(root, out) as work:
        for name, path in stage(root, work / "stage", only).items():
            notebook = read_notebook(path)
            defaults = _seeds(notebook, name)
            for k in range(1, count + 1) if defaults else ():
                seeds = {key: seed + k * STRIDE for key, seed in defaults.items()}
                sources[f"{name}.{k}"] = parameters.inject(notebook, seeds)
                flags = "".join(f" -p {key}={seed}" for key, seed in seeds.items())
                settings[f"{name}.{k}"] = f"wtalib run {name}{flags}"
        if not sources:
            print("None of these pages has a seed.")
            return
        executed = execute_all(sources, work, jobs, preview=bool(only), reseeded=True)

    judged = changed = crashed = 0
    for run, command in settings.items():
        claims = verdicts.claims(executed[run])
        moved = [claim for claim in claims if not claim.as_expected]
        crash = verdicts.crash(executed[run], run)
        if moved or crash:
            print(f"\n{command}")
        for claim in moved:
            print(
                f"  {claim.item}: {claim.word}, where the book has "
                f"{claim.expected_word}"
            )
            print(f"    Claim: {claim.claim}\n    Evidence: {claim.method}")
        if crash:
            print(f"  {crash}")
        judged += len(claims)
        changed += len(moved)
        crashed += bool(crash)
    summary = f"Runs: {len(sources)}. Verdicts: {judged}. Changed: {changed}."
    print(flush=True)
    if changed or crashed:
        raise CommandError(f"{summary} Crashes: {crashed}.")
    print(summary)


def _seeds(notebook: NotebookNode, page: str) -> dict[str, int]:
    seeds = parameters.seeds(parameters.in_effect(notebook, page))
    for name, seed in seeds.items():
        if type(seed) is not int:
            raise CommandError(f"{page}: {name} must be a whole number, not {seed!r}")
    return seeds
