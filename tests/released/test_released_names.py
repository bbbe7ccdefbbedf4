"""What the first release promised: names, arguments, paths and seeded samples."""

import ast
import doctest
import inspect
import json
import re
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import pytest

import wtalib as wta
from wtalib.experiments import salvo_problems, uniform_instances

ROOT = Path(__file__).parents[2]
REFERENCE = (ROOT / "book/api.md").read_text(encoding="utf-8")
PATHS = {
    "wtalib": """DTM EAM SLM DeadlineGreedy Engagement Estimate Fair Fluid GreedyEA
        GreedySL Instance Policy RandomAllocation Solution State all_allocations bound
        evaluate fluid_value relaxations simulate simulate_many solve trace""",
    "wtalib.book": """COLOURS GREY PALETTE Page Tally download figure look number
        plus_minus say show table vector""",
    "wtalib.book.engagement": "draw_engagement",
    "wtalib.book.explorers": "explore_policies explore_split play_engagement",
    "wtalib.book.figures": "png",
    "wtalib.book.leads": "Leads MARGIN",
    "wtalib.book.panels": "capacity_title panels",
    "wtalib.book.plots": "neighbourhood shortfalls",
    "wtalib.experiments": """average_values cache_folder design_values factorial_design
        heterogeneity optimality_gaps paired_draws salvo_problems sweep
        uniform_instances variance_regimes""",
    "wtalib.experiments.ratios": "percentage sampled_gap",
    "wtalib.experiments.salvo": """expected_time hitting_time ladder sample_counts
        sampled_time""",
    "wtalib.experiments.ties": "tie_ranges",
    "wtalib.experiments.two_threats": "leftover leftovers weights",
    "wtalib.model": "outcomes",
}
ARGUMENTS = {
    "EAM": "deadline",
    "SLM": "deadline",
    "DeadlineGreedy": "ties",
    "Engagement": "demands allocations alive value",
    "Fair": "ties",
    "Fluid": "identical",
    "GreedyEA": "ties",
    "GreedySL": "ties",
    "Instance": "q capacity",
    "RandomAllocation": "",
    "State": "instance objective alive elapsed exact",
    "all_allocations": "n capacity",
    "bound": "instance objective",
    "evaluate": "instance policy objective exact",
    "fluid_value": "instance deadline",
    "relaxations": "instance objective",
    "simulate": "instance policy objective runs seed demands",
    "simulate_many": "instances policy objective runs seed",
    "solve": "instance objective exact progress",
    "trace": "instance policy objective seed demands",
    "Policy.allocations": "self instance objective exact",
    "model.outcomes": "instance alive x exact",
    "experiments.average_values": "values by",
    "experiments.design_values": "instances deadline runs seed",
    "experiments.factorial_design": "sizes ratios",
    "experiments.heterogeneity": "instance",
    "experiments.optimality_gaps": "values by",
    "experiments.paired_draws": "n capacity count deadline seed",
    "experiments.salvo_problems": "salvos count seed",
    "experiments.sweep": "instances objectives policies checkpoint progress",
    "experiments.uniform_instances": "n capacity count seed",
    "experiments.variance_regimes": "instances border",
}
MEMBERS = {
    wta.Instance: "n fractions",
    wta.State: "q capacity rounds_left remaining expand",
    wta.Solution: "allocation allocations policy value_of",
    wta.Estimate: "interval",
}
# Twelve runs under EAM 3 with seed 7, as the first release gave them.
INSTANCE = wta.Instance([0.49, 0.7, 0.1, 0.49, 0.9], 6)
SAMPLES = [
    (wta.Fair(), [13, 15, 13, 11, 18, 15, 10, 16, 13, 16, 15, 14]),
    (wta.GreedySL(), [13, 15, 13, 11, 16, 17, 10, 18, 13, 17, 16, 14]),
    (wta.GreedyEA("hardest"), [13, 15, 13, 11, 18, 18, 10, 18, 13, 17, 18, 14]),
    (wta.RandomAllocation(), [13, 15, 13, 11, 17, 17, 10, 15, 13, 16, 16, 14]),
    (wta.DeadlineGreedy(), [13, 15, 13, 11, 17, 18, 10, 17, 13, 16, 17, 14]),
    (wta.Fluid(), [13, 14, 13, 11, 18, 18, 10, 18, 13, 18, 18, 14]),
    (wta.Fluid("dealt"), [13, 14, 13, 11, 18, 18, 10, 18, 13, 18, 18, 14]),
    (lambda state: wta.Fair()(state), [13, 15, 13, 11, 16, 15, 10, 16, 13, 16, 15, 14]),
]


@pytest.mark.parametrize("path", PATHS)
def test_every_name_is_where_it_was(path):
    assert set(PATHS[path].split()) <= set(dir(import_module(path)))


def test_a_star_import_gives_every_name():
    assert set(PATHS["wtalib"].split()) <= set(wta.__all__)


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_names_and_order(name):
    import_module("wtalib.experiments")
    released = ARGUMENTS[name].split()
    now = inspect.signature(attrgetter(name)(wta)).parameters
    assert [argument for argument in now if argument in released] == released
    assert all(now[new].default is not now[new].empty for new in now.keys() - released)


@pytest.mark.parametrize("kind", MEMBERS)
def test_members(kind):
    assert set(MEMBERS[kind].split()) <= set(dir(kind))


@pytest.mark.parametrize(("policy", "samples"), SAMPLES)
def test_a_seed_gives_the_same_samples(policy, samples):
    found = wta.simulate(INSTANCE, policy, wta.EAM(3), 12, seed=7).samples
    assert found.tolist() == samples


def test_a_seed_gives_the_same_instances():
    assert uniform_instances(2, 3, 1, seed=7)[0].q == (
        0.8596637890600899,
        0.17161995001147956,
    )
    (instance,), (goal,) = salvo_problems(2, 1, seed=7)
    assert (instance.n, instance.capacity, instance.q[0], goal.deadline) == (
        6,
        5,
        0.4149012768716921,
        5,
    )


def test_the_reference_lists_every_name_that_a_notebook_imports():
    rows = re.findall(
        r"^\| `(wta(?:lib|book)[\w.]+)` \|(.*?)\|", REFERENCE, re.MULTILINE
    )
    listed = {path: set(re.findall(r"\w+", names)) for path, names in rows}
    for path in "wtalib", "wtabook.pages", "wtabook.exercises", "wtalib.experiments":
        listed[path] = set(import_module(path).__all__)
    for path, names in listed.items():
        assert names <= set(dir(import_module(path)))
    assert not [name for name in wta.__all__ if f":: wtalib.{name}" not in REFERENCE]

    used = {
        (path.replace("wtalib.book", "wtabook.pages"), name)
        for path in PATHS
        for name in PATHS[path].split()
    }
    for file in ROOT.glob("notebooks/*.ipynb"):
        for cell in json.loads(file.read_bytes())["cells"]:
            code = "".join(cell["source"]) if cell["cell_type"] == "code" else ""
            for node in ast.walk(ast.parse(code if "from wta" in code else "")):
                if isinstance(node, ast.ImportFrom) and node.module.startswith("wta"):
                    used |= {(node.module, alias.name) for alias in node.names}
    assert not [(path, name) for path, name in used if name not in listed.get(path, ())]


def test_the_examples_in_the_reference_run():
    text = REFERENCE.replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {"wta": wta}, "api", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted > failed == 0
