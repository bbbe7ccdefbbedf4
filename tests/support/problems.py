"""Hypothesis strategies for small problems, rich in ties and corners."""

from hypothesis import strategies as st

import wtalib as wta

PLAIN = [0.05, 0.1, 0.25, 0.3, 0.49, 0.5, 0.5, 0.7, 0.8, 0.9, 0.95]
CORNERS = [0.0, 1e-9, 0.999, 0.999999999]
TIES = ["random", "index", "hardest"]
RULES = [rule(ties) for rule in (wta.Fair, wta.GreedySL, wta.GreedyEA) for ties in TIES]


@st.composite
def problems(draw, n=4, capacity=6, deadline=4, values=PLAIN + CORNERS):
    q = draw(st.lists(st.sampled_from(values), min_size=1, max_size=n))
    tau = st.integers(1, deadline)
    each = st.lists(tau, min_size=len(q), max_size=len(q))
    objective = st.one_of(
        st.just(wta.DTM()), tau.map(wta.SLM), tau.map(wta.EAM), each.map(wta.SLM)
    )
    return wta.Instance(q, draw(st.integers(1, capacity))), draw(objective)
