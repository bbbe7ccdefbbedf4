// The search page: a definition or a statement comes first, and each hit has an excerpt.
// wtabook/sphinx/searching.py writes `wtalibSearch`. The other hits are Sphinx's.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const EXCERPT = 40; // words
  const MATHS = /(\\\(.*?\\\))/;
  const { places, passages } = wtalibSearch;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const stemmer = new Stemmer();
  const stem = (word) => stemmer.stemWord(word.toLowerCase()).replace(/iz/g, "is");
  const stems = (text) => splitQuery(text.replace(/['’]s\b|^the /gi, "")).map(stem);

  // "Thm 8", "prop ec1" and "EC.3" are labels: letters in their order, and a number.
  function labelled(query) {
    const parts = (text) =>
      text.toLowerCase().replace(/[^a-z\d]/g, "").match(/^([a-z]*?)(ec)?0*(\d+)$/)?.slice(1) ?? [];
    const [kind, appendix, number] = parts(query);
    if (!kind && !appendix) return [];
    const fits = new RegExp("^" + [...kind].join(".*"));
    const among = (wanted) =>
      places.filter(([[name]]) => {
        const [full, inAppendix, itsNumber] = parts(name);
        return itsNumber === number && inAppendix === wanted && fits.test(full);
      });
    return among(appendix).length ? among(appendix) : among("ec");
  }

  // The term or result of this name, and then those whose names hold it.
  function named(query) {
    const words = stems(query);
    const spare = (name) =>
      words.every((word) => stems(name).includes(word)) && !/\d/.test(name)
        ? stems(name).length - words.length + (name.toLowerCase() === query.toLowerCase() ? 0 : 0.5)
        : Infinity;
    return places
      .map((place) => [Math.min(...place[0].map(spare)), place])
      .filter(([count]) => words.length && count < 3)
      .sort(([a], [b]) => a - b)
      .slice(0, 3)
      .map(([, place]) => place);
  }

  // Some words around the first that matches. A formula counts as one, and is never cut.
  function excerpt(text, wanted, whole) {
    const words = text.match(/(?:\\\(.*?\\\)|\S)+/g) ?? [];
    const matches = (word) => !MATHS.test(word) && stems(word).some((s) => wanted.includes(s));
    const first = Math.min(words.findIndex(matches) - EXCERPT / 4, words.length - EXCERPT);
    const start = whole ? 0 : Math.max(0, first);
    const end = start + (whole ? 2 : 1) * EXCERPT;
    const element = make("p", { className: "context" });
    if (start) element.append("… ");
    for (const word of words.slice(start, end)) {
      if (matches(word)) element.append(make("mark", { textContent: word }));
      else
        for (const textContent of word.split(MATHS))
          element.append(MATHS.test(textContent) ? make("span", { className: "math", textContent }) : textContent);
      element.append(" ");
    }
    if (end < words.length) element.append("…");
    return element;
  }

  function show(page, title, anchor, text, wanted, whole) {
    const item = Search.output.appendChild(make("li"));
    item.append(make("a", { href: `${page}.html${anchor && "#" + anchor}`, innerHTML: title }));
    if (text) item.append(excerpt(text, wanted, whole));
  }

  Search.query = (typed) => {
    const { docnames, titles } = Search._index;
    const labels = labelled(typed);
    const best = labels.length ? labels : named(typed.trim());
    const names = labels.map(([[name]]) => name);
    const query = names.length === 1 ? names[0] : typed;
    const wanted = stems(query).filter((word) => !stopwords.includes(word));

    for (const [[name], page, anchor, text] of best) {
      const title = titles[docnames.indexOf(page)];
      const { innerHTML: label } = make("span", { textContent: name });
      const heading = !anchor && title.includes(label) ? title : `${label}, in ${title}`;
      show(page, heading, anchor, text || passages[page][0]?.[1], wanted, true);
    }

    // A passage scores by the words that it holds, and more if it holds them as typed.
    const phrase = new RegExp(`\\b(${(names.length ? names : [query.trim()]).map(_escapeRegExp).join("|")})(?!\\d)`, "i");
    const score = (text) => {
      if (phrase.test(text)) return wanted.length + 1;
      const lower = text.toLowerCase();
      return names.length ? 0 : wanted.filter((word) => lower.includes(word)).length;
    };
    const found = Search._performSearch(...Search._parseQuery(query)).reverse();
    const seen = new Set(best.map(([, page]) => page));
    const hits = [];
    // Sphinx ignores numbers, so the pages that mention a label are found here.
    for (const [page, title, anchor, about, rank] of names.length ? docnames.map((page, i) => [page, titles[i], "", null, 1]) : found) {
      if (about) hits.push([rank, page, title, anchor.slice(1), about]); // a name in the library
      if (about || seen.has(page)) continue;
      seen.add(page);
      const near = passages[page].filter(([section]) => !anchor || "#" + section === anchor);
      const scores = near.map(([, text]) => score(text));
      const most = Math.max(0, ...scores);
      const [section, text] = near[scores.indexOf(most)] ?? passages[page][0] ?? [""];
      // Sphinx gives most pages one rank. Of those, the page that dwells on it comes first.
      const density = scores.filter((each) => each === most).length / (scores.length + 10);
      if (most || !names.length) hits.push([most ? rank + density : anchor ? rank : 0, page, title, anchor.slice(1) || section, text]);
    }
    for (const [, ...hit] of hits.sort(([a], [b]) => b - a)) show(...hit, wanted);

    _finishSearch(Search.output.children.length);
    window.MathJax?.startup?.promise?.then(() => MathJax.typeset([Search.output]));
  };
});
