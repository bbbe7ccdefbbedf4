"""The recipes for other tools, run just as the tutorial prints them."""

import re

import pytest
from builder_fixtures import ROOT

import wtalib as wta
from wtabook.notebooks.sources import notebook_paths, read_notebook

PRINTED = "wta.Instance([0.9, 0.6, 0.3], capacity=4)"
INSTANCES = [PRINTED, "wta.Instance([0.5, 0, 0.8], capacity=4)"]
GOAL = wta.SLM(3)


def run(word, instance):
    """The names that the one recipe with this word leaves, on the given instance."""
    cells = read_notebook(notebook_paths(ROOT)["beyond-4-your-own-policy"]).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    (code,) = (b for b in re.findall(r"(?s)```python\n(.*?)```", text) if word in b)
    assert PRINTED in code
    exec(code.replace(PRINTED, instance), names := {})
    return names


@pytest.mark.parametrize("instance", INSTANCES)
def test_the_dynamic_programme_has_the_optimum_of_every_state(instance, capsys):
    with pytest.warns(UserWarning, match="infinite horizon"):
        names = run("DiscreteDP", instance)
    case = names["instance"]
    printed = list(map(float, capsys.readouterr().out.split()))
    assert printed == pytest.approx([wta.solve(case, GOAL).value] * 2)
    for elapsed, row in enumerate(names["values"][:-1]):
        for alive, value in zip(names["states"][1:], row[1:], strict=True):
            rest = wta.State(case, GOAL, alive, elapsed).remaining()
            assert value == pytest.approx(wta.solve(*rest).value)


@pytest.mark.parametrize("instance", INSTANCES)
def test_the_environment_pays_what_evaluate_says(instance, capsys):
    env = run("check_env", instance)["env"]
    case, best = env.instance, wta.solve(env.instance, GOAL)
    each = [1 - q ** (3 * x) for q, x in zip(case.q, (2, 1, 1), strict=True)]
    assert float(capsys.readouterr().out) == pytest.approx(each[0] * each[1] * each[2])

    known = {}

    def agent(observation):
        *flags, left = key = tuple(observation.tolist())
        if key not in known:
            alive = [i for i, flag in enumerate(flags) if flag]
            answer = best.policy(wta.State(case, GOAL, alive, 3 - left))
            x = next(iter(answer)) if isinstance(answer, dict) else tuple(answer)
            known[key] = env.actions.index(x)
        return known[key]

    assert wta.evaluate(case, env.as_policy(agent), GOAL) == pytest.approx(best.value)
    episodes, paid = 4000, 0
    env.reset(seed=0)
    for _ in range(episodes):
        observation, over = env.reset()[0], False
        while not over:
            observation, reward, over, cut_short, _ = env.step(agent(observation))
            assert observation in env.observation_space
            assert not cut_short
            paid += reward
    error = (best.value * (1 - best.value) / episodes) ** 0.5
    assert paid / episodes == pytest.approx(best.value, abs=4 * error)
