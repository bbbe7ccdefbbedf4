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

  // A link to a claim unfolds its evidence.
  const unfold = () => document.querySelector(":target + .verdict details")?.setAttribute("open", "");
  addEventListener("hashchange", unfold);
  addEventListener("load", unfold);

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
    for (const box of all("article .pst-scrollable-table-container"))
      box.classList.toggle("scrolls", box.scrollWidth > box.clientWidth + 1);
    for (const box of all("article :is(div.math, p, pre, .text_html, .highlight)"))
      if (box.scrollWidth > box.clientWidth + 1) box.tabIndex = 0;
  };
  addEventListener("load", () => Promise.resolve(window.MathJax?.startup?.promise).then(reach));
  addEventListener("resize", reach);
  document.addEventListener("toggle", reach, true);

  // From file://, a browser ignores `download` on a link to a file, but not to a script's data.
  for (const link of all("a.btn-download-source-button")) {
    link.download = decodeURIComponent(link.pathname.split("/").pop());
    link.removeAttribute("target");
    if (location.protocol === "file:")
      link.onclick = (event) => {
        event.preventDefault();
        window.wtalibSave = (text) => {
          const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
          Object.assign(document.createElement("a"), { href, download: link.download }).click();
        };
        document.head.append(Object.assign(document.createElement("script"), { src: link.href + ".js" }));
      };
  }

  // A search for one of the paper's labels finds its statement first.
  if (typeof wtalibLabels !== "undefined") {
    const plain = (text) => text.toLowerCase().replace(/[^a-z0-9]/g, "");
    const search = Search._performSearch;
    Search._performSearch = (query, ...rest) => {
      const results = search(query, ...rest); // the best comes last
      const label = Object.keys(wtalibLabels).find((name) => plain(name) === plain(query));
      if (!label) return results;
      const [page, anchor] = wtalibLabels[label];
      const { docnames, titles, filenames } = Search._index;
      const at = docnames.indexOf(page);
      const title = titles[at].includes(label) ? titles[at] : `${label}, in ${titles[at]}`;
      const best = [page, title, anchor && "#" + anchor, null, Infinity, filenames[at]];
      return [...results.filter(([other]) => other !== page), best];
    };
  }
});
