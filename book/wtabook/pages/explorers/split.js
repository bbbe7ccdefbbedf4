const first = slider("Difficulty of threat 1", data.levels, data.start[0], draw);
const second = slider("Difficulty of threat 2", data.levels, data.start[1], draw);
const deadline = slider("Deadline", data.deadlines, 0, draw);
const charts = data.titles.map(() => make("div", { class: "wta-columns", role: "img" }));
const said = readout();

function column(split, k) {
  const part = (name, count) =>
    make("div", { class: name, style: `flex-grow: ${count}` }, count || "");
  return box(
    k === deadline.index ? "wta-column wta-chosen" : "wta-column",
    box("wta-stack", part("wta-first", split[0]), part("wta-second", split[1])),
    data.deadlines[k],
  );
}

function draw() {
  const lines = data.shares[first.index][second.index].map((shares, goal) => {
    const splits = shares.map((share) => data.splits[share]);
    const [one, two] = splits[deadline.index];
    charts[goal].replaceChildren(...splits.map(column));
    charts[goal].ariaLabel = `Effectors for threat 1, deadline by deadline: ${shares.join(", ")}`;
    return make("p", {}, `${data.titles[goal]}: ${one} to threat 1, ${two} to threat 2.`);
  });
  const heading = `An optimal first round with deadline ${data.deadlines[deadline.index]}`;
  said.replaceChildren(box("wta-title", heading), ...lines);
}

draw();
mount(
  panel([first, second, deadline]),
  ...charts.map((chart, goal) => make("div", {}, box("wta-title", data.titles[goal]), chart)),
  box(
    "wta-key wta-note",
    make("span", {}, pip("first"), "effectors for threat 1"),
    make("span", {}, pip("second"), "for threat 2"),
    make("span", {}, "The deadline is under each bar."),
  ),
  said,
);
