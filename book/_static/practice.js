// The page of practice. A question's variants come in a script of their own, since
// fetch cannot read from file://. wtabook/sphinx/practice.py writes those scripts.
(() => {
  const folder = new URL("practice/", document.currentScript.src);
  const { kept } = window.wtalibBoxes;
  const arrived = {};
  window.wtalibPractice = (name, variants) => arrived[name](variants);

  const load = (name) =>
    new Promise((resolve, reject) => {
      arrived[name] = resolve;
      const script = document.createElement("script");
      script.src = new URL(`${name}.js`, folder);
      script.onerror = reject;
      document.head.append(script);
    });

  async function typeset(element, html) {
    await window.MathJax?.startup?.promise;
    window.MathJax?.typesetClear?.([element]);
    element.innerHTML = html;
    await window.MathJax?.typesetPromise?.([element]);
  }

  // The value of sums, products, quotients and powers of numbers, or NaN.
  function evaluate(text) {
    const tokens = text.match(/(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|\S/gi) ?? [];
    const take = (...signs) => signs.includes(tokens[0]) && tokens.shift();
    function power() {
      if (take("-")) return -power();
      let value;
      if (take("(")) {
        value = sum();
        if (!take(")")) return NaN;
      } else value = Number(tokens.shift());
      if (take("%")) value /= 100;
      return take("^") ? value ** power() : value;
    }
    function product() {
      let value = power();
      for (let sign; (sign = take("*", "/") || tokens[0] === "("); )
        value = sign === "/" ? value / power() : value * power();
      return value;
    }
    function sum() {
      let value = product();
      for (let sign; (sign = take("+", "-")); )
        value += sign === "+" ? product() : -product();
      return value;
    }
    const value = sum();
    return tokens.length ? NaN : value;
  }

  const RIGHT = "Right.";
  const AGAIN = "Not yet. Try again, or open the worked solution.";

  function judgeAllocation(text, answer) {
    const inner = text.replace(/^[([{]|[)\]}]$/g, "").trim();
    const x = inner.split(/[\s,;]+/).filter(Boolean).map(Number);
    if (x.length !== answer.length || !x.every(Number.isInteger))
      return `Give ${answer.length} whole numbers, one for each threat, with commas between them.`;
    if (`${x}` === `${answer}`) return RIGHT;
    if (`${[...x].sort()}` === `${[...answer].sort()}`)
      return "Not yet. These are the right numbers, but not in the order of the threats.";
    return AGAIN;
  }

  function judgeNumber(text, { answer, whole }) {
    const plain = text
      .replace(/(\d),(?=\d)/g, "$1.")
      .replace(/^(\d+) +(\d+\/\d+)$/, "$1+$2");
    const value = evaluate(plain);
    if (!Number.isFinite(value))
      return "That could not be read as a number. Write it as 0.375, 3/8 or 37.5%.";
    // One unit in the fourth significant digit.
    const unit = whole ? 1e-9 : 1.000001 * 10 ** (Math.floor(Math.log10(answer)) - 3);
    const near = (guess) => Math.abs(guess - answer) <= unit;
    if (near(value)) return RIGHT;
    if (whole) return AGAIN;
    if (Math.abs(value - answer) <= 10 * unit || value === +answer.toPrecision(2))
      return "Close. Keep more digits as you work, and give four significant digits.";
    if (near(value / 100)) return "Not yet. If that is a percentage, add the sign %.";
    if (answer < 1 && near(1 - value))
      return "Not yet. That is 1 minus the answer: read again what is asked for.";
    return AGAIN;
  }

  function judge(typed, variant) {
    const text = typed
      .replace(/²/g, "^2")
      .replace(/³/g, "^3")
      .normalize("NFKC")
      .replace(/^.*[=≈~]|\$|[.…\s]+$/g, "")
      .replace(/[−–]/g, "-")
      .replace(/\*\*/g, "^")
      .replace(/[×·x]/g, "*")
      .replace(/[÷⁄]/g, "/")
      .trim();
    if (!text) return "Type an answer first.";
    return Array.isArray(variant.answer)
      ? judgeAllocation(text, variant.answer)
      : judgeNumber(text, variant);
  }

  function equip(card) {
    const name = card.id.replace("question-", "");
    card.insertAdjacentHTML(
      "beforeend",
      `<form><label>Your answer <input type="text" autocomplete="off"
        autocapitalize="off" spellcheck="false"></label>
      <button class="check">Check</button>
      <button type="button" class="another">New numbers</button></form>
      <p role="status"></p>
      <details><summary>Worked solution</summary><div class="worked"></div></details>`,
    );
    const [statement, form, input, another, status, fold, worked] = [
      ...[".statement", "form", "input", ".another", "[role=status]", "details", ".worked"],
    ].map((selector) => card.querySelector(selector));
    statement.setAttribute("aria-live", "polite");

    // Each variant's answer is kept as a box's work is. The variant touched last is on show.
    const stem = `practice/${name}/`;
    let at = 0;

    function say(verdict) {
      card.classList.toggle("solved", verdict === RIGHT);
      const warning = kept.lasts(stem + at) ? "" : " (This browser will not keep your answer.)";
      status.textContent = (verdict + warning).trim();
    }

    function record(verdict) {
      const { solved = false, earlier = [] } = kept.get(stem + at) ?? {};
      const work = { code: input.value, starter: "", changed: new Date().toISOString(), earlier };
      kept.set(stem + at, { ...work, solved: solved || verdict === RIGHT });
      say(verdict);
    }

    let loading;
    const withVariants = (action) =>
      (loading ??= load(name)).then(action, () => {
        loading = undefined;
        status.textContent = "This question's file did not load. Try again.";
      });

    // A kept answer is judged again, since a new edition may have other numbers.
    function show(variants, next) {
      if (next !== at) {
        at = next;
        fold.open = false;
        typeset(statement, variants[at].statement);
      }
      const { code = "", solved = false } = kept.get(stem + at) ?? {};
      if (input.value !== code) input.value = code;
      const verdict = solved && judge(code, variants[at]) === RIGHT ? RIGHT : "";
      say(verdict);
      return verdict;
    }

    function recall() {
      const [key, last] = kept
        .all()
        .filter(([key]) => key.startsWith(stem) && /\/\d{1,6}$/.test(key))
        .reduce((a, b) => (a[1] && Date.parse(a[1].changed) > Date.parse(b[1].changed) ? a : b), []);
      const next = last ? Number(key.slice(stem.length)) : 0;
      const news = next !== at || (last?.code ?? "") !== input.value;
      if (news) withVariants((variants) => show(variants, next % variants.length));
    }

    input.addEventListener("input", () => record(""));
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      withVariants((variants) => record(judge(input.value, variants[at])));
    });
    another.addEventListener("click", () =>
      withVariants((variants) => {
        record(show(variants, (at + 1) % variants.length));
        if (!at) status.append(` You have seen all ${variants.length}: this is the first.`);
      }),
    );
    fold.addEventListener("toggle", () => {
      if (fold.open) withVariants((variants) => typeset(worked, variants[at].solution));
      else typeset(worked, "");
    });
    recall();
    kept.watch(recall);
  }

  document.querySelectorAll(".practice").forEach(equip);
})();
