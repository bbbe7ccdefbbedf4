// Small comforts. Every page can be read without them.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const all = (selector) => [...document.querySelectorAll(selector)];

  // The switches for hidden code act as one, and the one that was used stays in view.
  const switches = all(".code-switch input");
  for (const used of switches)
    used.onchange = () => {
      for (const other of switches) other.checked = used.checked;
      used.scrollIntoView({ block: "nearest", behavior: "instant" });
    };

  // A link to a claim unfolds its evidence, and a link to a proof the proof.
  const unfold = (hash) => {
    const target = document.getElementById(hash.slice(1));
    const next = target?.matches("span, p:empty") && target.nextElementSibling;
    const fold = next && (next.matches(".verdict") ? next.querySelector("details") : next);
    for (let at = fold || target; (at = at?.closest("article details")); at = at.parentElement) at.open = true;
  };
  unfold(location.hash);
  addEventListener("hashchange", () => unfold(location.hash));
  for (const link of all("article a[href^='#']")) link.addEventListener("click", (event) => event.defaultPrevented || unfold(link.hash));

  // The scoreboard's differences are shown unfolded.
  for (const filter of all(".only-differences input"))
    filter.onchange = () => {
      for (const fold of all(".scoreboard-page:has(.differs)")) fold.open = filter.checked;
    };

  // Back and Reload find the folds, switches and sliders as they were left. Browsers would
  // move a slider without telling its figure.
  const folds = all("article details");
  const inputs = all(".code-switch input, .only-differences input, .wta-explorer:not(.wta-play) input");
  for (const input of inputs) input.autocomplete = "off";
  const key = "wtalib-view:" + location.pathname;
  const setting = (input) => (input.type === "range" ? "value" : "checked");
  try {
    const store = sessionStorage; // Where storage is blocked, this throws.
    const left = JSON.parse(store.getItem(key));
    const isReturn = performance.getEntriesByType("navigation")[0].type !== "navigate";
    addEventListener("pagehide", () => {
      const view = { version: 1, folds: folds.map((f) => f.open), inputs: inputs.map((i) => i[setting(i)]) };
      store.setItem(key, JSON.stringify(view));
    });
    if (isReturn && left?.version === 1 && left.folds.length === folds.length && left.inputs.length === inputs.length) {
      folds.forEach((fold, i) => (fold.open = left.folds[i]));
      inputs.forEach((input, i) => {
        input[setting(input)] = left.inputs[i];
        input.dispatchEvent(new Event("input"));
      });
    }
  } catch {
    // The page then starts afresh.
  }

  // On a phone the contents are a drawer, which closes once a heading is chosen.
  for (const drawer of all("dialog[id$='sidebar-modal']"))
    drawer.addEventListener("click", (event) => event.target.closest("a[href]") && drawer.close());

  // Paper is white, and shows the proofs. Solutions stay as the reader has them.
  let restore;
  addEventListener("beforeprint", () => {
    if (restore) return;
    const { dataset } = document.documentElement;
    const [theme, shut] = [dataset.theme, all("details.proof:not([open])")];
    dataset.theme = "light";
    for (const proof of shut) proof.open = true;
    restore = () => {
      dataset.theme = theme;
      for (const proof of shut) proof.open = false;
    };
  });
  addEventListener("afterprint", () => (restore = void restore?.()));

  // A line of code that is too long for its box wraps, and its rest hangs under its own indent.
  for (const code of all("article .cell_input pre")) {
    const indents = code.textContent.split("\n").map((line) => line.search(/\S/));
    const hang = (line, i) => (indents[i] < 0 ? line : `<span class="line" style="--hang: ${indents[i] + 2}ch">${line}</span>`);
    code.innerHTML = code.innerHTML.split("\n").map(hang).join("\n");
  }

  // Punctuation stays on the line of the formula that it follows.
  for (const formula of all("article p span.math")) {
    const next = formula.nextSibling;
    if (next?.nodeType !== Node.TEXT_NODE || !/^[,.;:?)]/.test(next.data)) continue;
    const pair = Object.assign(document.createElement("span"), { style: "white-space: nowrap" });
    next.splitText(1);
    formula.before(pair);
    pair.append(formula, next);
  }

  // What scrolls sideways can be reached from the keyboard, and a table says that it does.
  const reach = () => {
    for (const box of all("article .pst-scrollable-table-container")) {
      box.classList.toggle("scrolls", box.scrollWidth > box.clientWidth + 1);
      box.classList.toggle("keeps-labels", box.querySelector("td, th")?.offsetWidth < 0.6 * box.clientWidth);
    }
    for (const box of all("article :is(div.math, p, pre, .text_html, .highlight)"))
      if (box.scrollWidth > box.clientWidth + 1) box.tabIndex = 0;
  };
  addEventListener("load", () => Promise.resolve(window.MathJax?.startup?.promise).then(reach));
  addEventListener("resize", reach);
  document.addEventListener("toggle", reach, true);

  // From file://, a browser ignores `download` on a link to a file, but not to a script's data.
  for (const link of all("a.btn-download-source-button, a.saves")) {
    link.download = decodeURIComponent(link.pathname.split("/").pop());
    link.removeAttribute("target");
    if (location.protocol === "file:")
      link.onclick = (event) => {
        event.preventDefault();
        window.wtalibSave = (base64) => {
          const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
          const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
          Object.assign(document.createElement("a"), { href, download: document.currentScript.dataset.name }).click();
        };
        const script = Object.assign(document.createElement("script"), { src: link.href + ".js" });
        script.dataset.name = link.download;
        document.head.append(script);
      };
  }
});
