const counts = repeat(data.capacity + 1, (k) => k);
const threats = data.q.map((q, i) => slider(`Threat ${i + 1}, q = ${q}`, counts, 0, offer));
const fire = make("button", { type: "button" }, "Play the round");
const again = make("button", { type: "button" }, "New engagement");
const heading = box("wta-title");
const spent = make("span", { "aria-live": "polite" });
const cards = box("wta-cards");
const key = box("wta-key wta-note");
const log = make("ol", { class: "wta-log wta-note" });
const said = readout();
let turn = -1, game, node, played;

const position = () => data.positions[node.position]; // undefined at the end
const alive = () => (position() ?? node).alive;
const allocation = () => threats.map((threat) => threat.index);
const choice = () => position()?.choices.indexOf(allocation().join()) ?? -1;
const list = (indices) => indices.map((i) => i + 1).join(", ");

function offer() {
  const total = allocation().reduce((a, b) => a + b);
  const excess = total > data.capacity ? ": too many" : "";
  spent.textContent = position() ? `${total} of ${data.capacity} assigned${excess}` : "";
  fire.setAttribute("aria-disabled", choice() < 0);
}

// A row of effectors for each threat. Their fates stay hidden until the end.
function card(title, rounds) {
  const rows = game.demands.map((demand, i) => {
    let fired = 0;
    const fate = () => (++fired < demand ? "miss" : fired === demand ? "hit" : "wasted");
    const mark = () => pip(position() ? "fired" : fate());
    const boxes = rounds.map((x) => box("wta-pips", ...repeat(x[i], mark)));
    return box("wta-row", `Threat ${i + 1}`, box("wta-rounds", ...boxes));
  });
  return box("wta-card", box("wta-title", title), ...rows);
}

function draw(...news) {
  const stage = position() ? `round ${played.length + 1}` : "over";
  heading.textContent = `Engagement ${turn + 1} of ${data.games.length}: ${stage}`;
  threats.forEach((threat, i) => {
    threat.set(0);
    threat.input.disabled = !position() || !alive().includes(i);
    threat.element.classList.toggle("wta-fallen", !alive().includes(i));
  });
  if (position()) {
    news.push(`With best play from here, ${position().outlook}.`);
    cards.replaceChildren(...(played.length ? [card("You", played)] : []));
    key.replaceChildren();
  } else {
    const rounds = game.optimal.map((x) => `(${x.join(", ")})`).join(", then ");
    news.push(
      `The hidden demands were (${game.demands.join(", ")}). You: ${node.result}.`,
      `The optimal policy played ${rounds}: ${game.result}.`,
    );
    if (game.hopeless) news.push("No play could have met these demands in time.");
    cards.replaceChildren(
      card(`You: ${node.result}`, played),
      card(`Optimal policy: ${game.result}`, game.optimal),
    );
    const marks = ["miss", "hit", "wasted"].map((fate) => make("span", {}, pip(fate), fate));
    key.replaceChildren(...marks, make("span", {}, "Each box is a round."));
  }
  said.replaceChildren(...news.map((text) => make("p", {}, text)));
  offer();
}

function begin() {
  turn = (turn + 1) % data.games.length;
  game = data.games[turn];
  node = game.nodes[0];
  played = [];
  log.replaceChildren();
  const task = data.capacity > 1 ? `Assign all ${data.capacity} effectors` : "Assign the effector";
  draw(`${data.aim} ${task}, then play the round.`);
}

const focus = () => (position() ? threats[alive()[0]].input : again).focus();

fire.addEventListener("click", () => {
  const k = choice();
  if (k < 0) return;
  const { best, costs, unit, alive: before } = position();
  const x = `(${allocation().join(", ")})`;
  played.push(allocation());
  node = game.nodes[node.next[k]];
  const fallen = before.filter((i) => !alive().includes(i));
  const verdict = costs[k]
    ? `cost ${costs[k]} ${unit} in expectation; ${best} was best`
    : "was optimal";
  const entry = `Round ${played.length}: ${x} ${verdict}.`;
  log.append(make("li", {}, entry));
  draw(entry, `Neutralised: ${list(fallen) || "none"}. Still alive: ${list(alive()) || "none"}.`);
  log.hidden = played.length < 2;
  focus();
});
again.addEventListener("click", () => {
  begin();
  focus();
});

begin();
mount(heading, panel(threats), box("wta-buttons", fire, again, spent), said, cards, key, log);
