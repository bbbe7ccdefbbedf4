"""Work each interactive figure by keyboard, and hold what it says to the library."""

import re

import pytest
from browser_fixtures import PHONE
from playwright.sync_api import expect

import wtalib as wta

PAGES = {
    "split": "theorem-01-two-threats",
    "policies": "lemma-1-steepest-ascent",
    "play": "model",
}


@pytest.fixture
def explorer(html, visit):
    def find(kind, **options):
        page = visit(html / f"notebooks/{PAGES[kind]}.html", width=PHONE, **options)
        return page.locator(f".wta-explorer.wta-{kind}")

    return find


def move(figure, name, steps):
    """Put a slider so many steps from its left end, and return the value it shows."""
    slider = figure.get_by_role("slider", name=name)
    for key in ["Home", *["ArrowRight"] * steps]:
        slider.press(key)
    return float(slider.get_attribute("aria-valuetext"))


def test_the_split_follows_the_sliders(explorer):
    figure = explorer("split")
    for a, b, later in (15, 11, 0), (15, 11, 5), (2, 17, 13), (18, 0, 12):
        q = move(figure, "threat 1", a), move(figure, "threat 2", b)
        deadline = int(move(figure, "Deadline", later))
        said = figure.locator(".wta-readout").inner_text()
        splits = re.findall(r"(\d+) to threat 1, (\d+) to threat 2", said)
        for goal, split in zip((wta.SLM, wta.EAM), splits, strict=True):
            x = tuple(map(int, split))
            best = wta.solve(wta.Instance(q, sum(x)), goal(deadline), exact=True)
            assert x in best.allocations


def test_the_policies_follow_the_sliders(explorer):
    figure = explorer("policies")
    rules = {"FA": wta.Fair(), "SL": wta.GreedySL(), "EA": wta.GreedyEA()}
    for *steps, more in (1, 8, 4, 6), (6, 0, 7, 9), (8, 2, 5, 0):
        q = [move(figure, f"threat {i}", k) for i, k in enumerate(steps, 1)]
        instance = wta.Instance(q, int(move(figure, "Capacity", more)))
        for name, rule in rules.items():
            (x,) = rule.allocations(instance)
            expect(figure.locator(".wta-readout")).to_contain_text(f"{name} plays {x}.")
        shown = figure.locator(".wta-value span:last-child").all_inner_texts()
        values = [
            wta.evaluate(instance, rule, goal)
            for rule in rules.values()
            for goal in (wta.SLM(1), wta.EAM(1))
        ]
        assert list(map(float, shown)) == pytest.approx(values, rel=5e-3)


def test_an_engagement_is_played_to_its_end(explorer):
    figure = explorer("play")
    said = figure.locator(".wta-readout")
    fire = figure.get_by_role("button", name="Play the round")
    q = list(map(float, re.findall(r"q = ([\d.]+)", figure.inner_text())))
    C = int(re.search(r"all (\d+) effectors", said.inner_text())[1])
    goal = wta.SLM(int(re.search(r"end of round (\d+)", said.inner_text())[1]))
    instance = wta.Instance(q, C)

    fire.press("Enter")  # Nothing is assigned yet, so nothing happens.
    expect(figure).to_contain_text("Engagement 1 of 10: round 1")

    def first_alive(state):
        return state.expand((C,) + (0,) * (len(state.alive) - 1))

    news = []
    while "hidden demands" not in said.inner_text():
        figure.locator("input:enabled").first.press("End")
        fire.press("Enter")
        news.append(said.inner_text())
        assert len(news) <= goal.deadline

    best = wta.solve(instance, goal, exact=True)
    cost = 100 * (best.value - best.value_of((C,) + (0,) * (len(q) - 1)))
    assert float(re.search(r"cost ([\d.]+)", news[0])[1]) == pytest.approx(cost, 5e-3)
    hidden = re.search(r"demands were \((.*?)\)", news[-1])[1]
    demands = list(map(int, hidden.split(",")))
    played = wta.trace(instance, first_alive, goal, demands=demands)
    assert len(played.allocations) == len(news)
    assert ("You: survived" in news[-1]) == bool(played.value)

    left = re.search(r"Still alive: (.*)\.", news[-1])[1]
    for i, label in enumerate(figure.locator("label > span").all(), 1):
        style = "none" if str(i) in left else "line-through"
        expect(label).to_have_css("text-decoration-line", style)
    if sum(demands) > C * goal.deadline:
        assert "No play could" in news[-1]
    if ": survived" in news[-1]:
        assert "No play could" not in news[-1]

    again = figure.get_by_text("New engagement")
    expect(again).to_be_focused()
    again.press("Enter")
    expect(figure).to_contain_text("Engagement 2 of 10: round 1")


def test_back_finds_the_sliders_and_their_picture_as_they_were(explorer):
    figure = explorer("split")
    said, page = figure.locator(".wta-readout"), figure.page
    before = said.inner_text()
    deadline = move(figure, "Deadline", 6)
    after = said.inner_text()
    assert after != before
    page.locator("a.right-next").click()
    page.wait_for_url(lambda url: PAGES["split"] not in url)
    page.go_back()
    expect(said).to_have_text(after, use_inner_text=True)
    slider = figure.get_by_role("slider", name="Deadline")
    expect(slider).to_have_value("6")
    assert float(slider.get_attribute("aria-valuetext")) == deadline


@pytest.mark.parametrize("kind", PAGES)
def test_a_slider_is_wide_enough_for_a_thumb(explorer, kind):
    widths = [
        s.bounding_box()["width"] for s in explorer(kind).get_by_role("slider").all()
    ]
    assert min(widths) > PHONE / 2


@pytest.mark.parametrize("kind", PAGES)
def test_without_scripts_there_is_a_picture(explorer, kind):
    figure = explorer(kind, java_script_enabled=False)
    expect(figure.locator("img")).to_be_visible()
    expect(figure.locator("input")).to_have_count(0)
