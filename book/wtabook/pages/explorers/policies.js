const threats = data.start
  .slice(0, -1)
  .map((start, i) => slider(`Difficulty of threat ${i + 1}`, data.levels, start, draw));
const capacity = slider("Capacity", data.capacities, data.start.at(-1), draw);
const cards = box("wta-cards");
const said = readout();

function draw() {
  // The table lists the threats from the easiest to the hardest.
  const sorted = [...threats].sort((a, b) => a.index - b.index);
  const places = threats.map((threat) => sorted.indexOf(threat));
  const entries = data.rows[sorted.map((t) => t.index).join("")][capacity.index].split(";");
  cards.replaceChildren();
  said.replaceChildren();
  data.policies.forEach(([name, title, colour], k) => {
    const [play, ...values] = entries[k].split(" ");
    const [sure, tied, spare] = data.plays[play];
    const rows = places.map((place, i) => {
      const pips = [...repeat(sure[place], () => pip("sure")), ...repeat(tied[place], () => pip("tied"))];
      return box("wta-row", `Threat ${i + 1}`, box("wta-pips", ...pips));
    });
    const scores = values.map((value, m) =>
      box(
        value.endsWith("*") ? "wta-value wta-best" : "wta-value",
        make("span", {}, data.measures[m]),
        make("span", {}, value.replace("*", "")),
      ),
    );
    const style = `--colour: ${colour}`;
    cards.append(make("div", { class: "wta-card", style }, box("wta-title", title), ...rows, ...scores));
    const drawn = places.flatMap((place, i) => (tied[place] ? [i + 1] : []));
    const lot = spare ? `, and ${spare} more by lot among threats ${drawn.join(", ")}` : "";
    said.append(make("p", {}, `${name} plays (${places.map((p) => sure[p]).join(", ")})${lot}.`));
  });
}

draw();
mount(
  panel([...threats, capacity]),
  cards,
  box(
    "wta-key wta-note",
    make("span", {}, pip("sure"), "an effector"),
    make("span", {}, pip("tied"), "a tie, settled by lot"),
    make("span", {}, "Below each: its chance to clear all threats in this round, and its expected effective assignments. The best are bold."),
  ),
  said,
);
