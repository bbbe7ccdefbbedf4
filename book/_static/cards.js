// A term or a result shows its definition or statement in place: on hover, focus or tap.
// wtabook/sphinx/cards.py marks the links, and writes the cards' text.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const PAUSE = 250; // milliseconds: a passing pointer opens nothing, and can reach the card
  const MARGIN = 8;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const card = make("div", { id: "wta-card", role: "tooltip", hidden: true });
  document.body.append(card);
  let owner, timer, loading, tapped;

  // A script, because `fetch` cannot read from file://.
  const load = () =>
    (loading ??= new Promise((done) => {
      const src = document.documentElement.dataset.content_root + "_static/wtalib-cards.js";
      const onerror = () => done((loading = undefined));
      document.head.append(make("script", { src, onload: done, onerror }));
    }));

  function close() {
    clearTimeout(timer);
    owner?.removeAttribute("aria-describedby");
    owner = undefined;
    card.hidden = true;
  }

  function place() {
    const lines = [...owner.getClientRects()];
    if (!lines.length) return close();
    const [first, last] = [lines[0], lines.at(-1)];
    const { clientWidth, clientHeight } = document.documentElement;
    const [above, below] = [first.top, clientHeight - last.bottom].map((room) => room - 2 * MARGIN);
    Object.assign(card.style, { left: 0, maxHeight: "" });
    const isBelow = card.offsetHeight <= below || below >= above;
    card.style.maxHeight = `${isBelow ? below : above}px`;
    const left = Math.min((isBelow ? last : first).left, clientWidth - card.offsetWidth - MARGIN);
    const top = isBelow ? last.bottom + MARGIN / 2 : first.top - card.offsetHeight - MARGIN / 2;
    card.style.left = `${scrollX + Math.max(MARGIN, left)}px`;
    card.style.top = `${scrollY + top}px`;
  }

  // Resolves to false if the link has no card.
  async function open(link) {
    if (link === owner) return true;
    close();
    owner = link;
    await load();
    if (link !== owner) return true;
    const [title, body] = window.wtalibCards?.[link.dataset.card] ?? [];
    if (!title) return close(), false;
    window.MathJax?.typesetClear?.([card]);
    const heading = make("a", { href: link.href, textContent: title, tabIndex: -1 });
    card.replaceChildren(heading, make("div", { innerHTML: body }));
    card.className = link.dataset.card.includes("#term-") ? "definition" : "theorem";
    card.hidden = false;
    window.MathJax?.typeset?.([card]);
    link.setAttribute("aria-describedby", card.id);
    place();
    return true;
  }

  const linkAt = (event) => event.target.closest?.("a[data-card]");
  const later = (action) => {
    clearTimeout(timer);
    timer = setTimeout(action, PAUSE);
  };
  const on = (type, listener) => document.addEventListener(type, listener, true);

  on("pointerover", (event) => {
    if (event.pointerType === "touch") return;
    const link = linkAt(event);
    if (card.contains(event.target) || (link && link === owner)) clearTimeout(timer);
    else if (link) later(() => open(link));
    else if (owner && owner === document.activeElement) clearTimeout(timer);
    else later(close);
  });
  on("focusin", (event) => linkAt(event)?.matches(":focus-visible") && open(event.target));
  on("focusout", (event) => event.target === owner && !tapped && !card.matches(":hover") && close());
  on("keydown", (event) => {
    tapped = false;
    if (event.key !== "Escape" || !owner) return;
    event.stopPropagation(); // or Sphinx would take the focus off the link
    close();
  });

  // A finger cannot hover. So a first tap opens the card, and a second follows the link.
  on("pointerdown", (event) => {
    tapped = event.pointerType === "touch";
    if (!card.contains(event.target) && linkAt(event) !== owner) close();
  });
  on("click", async (event) => {
    const link = linkAt(event);
    if (link && tapped && link !== owner) {
      event.preventDefault();
      if (!(await open(link))) location.assign(link.href);
    } else if (event.target.closest("a")) close();
  });
  addEventListener("resize", () => card.hidden || place());
  addEventListener("pagehide", close);
});
