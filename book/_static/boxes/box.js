// Brings each box to life. The editor loads when a box is entered, and Python when one is run.
(() => {
  "use strict";
  const here = document.currentScript.src;
  const shared = window.wtalibBoxes;
  const { kept } = shared;

  const NOTES = {
    unkept: "This browser cannot keep your text, so it goes when you leave the page. “Save my answers” puts it in a file.",
    starter: "This box’s starting text has changed since you worked here. Reset shows it, and Undo brings yours back.",
  };
  const ENDINGS = { error: "Ended with an error.", ours: "The check failed." };
  const button = (name, text, more = "") => `<button type="button" class="${name}" ${more}>${text}</button>`;
  const controls = (verb, id) => `<div class="controls">
    ${button("run", verb)}${button("stop", "Stop", "disabled")}${button("reset", "Reset")}${button("undo", "Undo")}
    ${button("redo touch", "Redo")}${button("indent touch", "Indent")}${button("outdent touch", "Outdent")}
    <span role="status"></span><span class="keys" id="${id}">Shift+Enter runs. Esc, then Tab, leaves.</span></div>
    <p class="box-note" aria-live="polite"></p><p class="box-old">This result is old: the code has changed since.</p>`;

  // A script, since nothing else can be fetched from file://.
  const loading = {};
  const load = (name) =>
    (loading[name] ??= new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: new URL(name, here), onload: resolve });
      script.onerror = () => (delete loading[name], reject(new Error(`${name} could not be loaded`)));
      document.head.append(script);
    }));

  // Whether a change takes away more text than anyone would care to type again.
  function losesMuch(before, after) {
    let [start, end] = [0, 0];
    const shorter = Math.min(before.length, after.length);
    while (start < shorter && before[start] === after[start]) start++;
    while (end < shorter - start && before.at(-1 - end) === after.at(-1 - end)) end++;
    return before.length - start - end >= 20;
  }

  // Until the editor is there, the plain field takes the keys that would otherwise do harm.
  function standIn(area, run) {
    let escaped = false;
    area.onkeydown = (event) => {
      const { key, shiftKey, ctrlKey, metaKey } = event;
      const line = area.value.slice(0, area.selectionStart).split("\n").pop();
      const indent = /^ */.exec(line)[0] + (/:\s*$/.test(line) ? "    " : "");
      const text = key === "Enter" ? "\n" + indent : key === "Tab" && !shiftKey && !escaped ? "    " : "";
      escaped = key === "Escape";
      if (!text) return;
      event.preventDefault();
      if (shiftKey || ctrlKey || metaKey) run();
      else document.execCommand("insertText", false, text);
    };
  }

  let halt = null; // stops the box that is running

  function enliven(box, number) {
    const area = box.querySelector("textarea");
    const { key, label = "", name = "" } = box.dataset;
    area.insertAdjacentHTML("afterend", controls(label ? "Check" : "Run", `box-keys-${number}`));
    area.setAttribute("aria-describedby", `box-keys-${number}`);
    const [run, stop, status, note, result, output] = [
      ...[".run", ".stop", "[role=status]", ".box-note", ".result", "samp"],
    ].map((selector) => box.querySelector(selector));
    const outcome = result.appendChild(document.createElement("span"));
    const fold = label ? box.closest("details") : null;
    const mark = fold?.querySelector("summary").appendChild(document.createElement("span"));
    const [starter, built] = [area.defaultValue, output.textContent];
    let field = area; // or the editor, once it has come
    let known = starter; // the text that was last read from the record, or written to it
    let ran = starter; // the text that gave the result
    const undoable = new Set(); // the record's earlier texts that this box has met

    // The text, and its record

    const shownOf = (record) => (record && record.code !== record.starter ? record.code : starter);
    function draw() {
      const record = kept.get(key);
      const edited = field.value !== starter;
      const says = !kept.lasts(key) ? NOTES.unkept : edited && record?.starter !== starter ? NOTES.starter : "";
      if (note.textContent !== says) note.textContent = says;
      box.classList.toggle("old", field.value !== ran && result.textContent !== "");
      if (mark) {
        mark.className = record?.solved ? "box-mark solved" : "box-mark";
        mark.textContent = record?.solved ? " ✓ Solved" : edited ? " Begun" : "";
      }
      if (field === area && area.offsetParent && !CSS.supports("field-sizing", "content")) {
        area.style.height = "0";
        area.style.height = `${area.scrollHeight}px`;
      }
    }
    function keep(solved = false) {
      const [record, code] = [kept.get(key), field.value];
      const [before, earlier] = [shownOf(record), [...(record?.earlier ?? [])]];
      // Going back to an earlier text, or over another tab's, sets the present one aside.
      if ([starter, ...earlier].includes(code) || before !== known || losesMuch(before, code)) {
        earlier.push(before);
        undoable.add(before);
      }
      const changed = record && code === before ? record.changed : new Date().toISOString();
      kept.set(key, { code, starter, changed, earlier, solved: solved || !!record?.solved });
      known = code;
      draw();
    }
    const onchange = () => field.value !== known && keep();
    function restore() {
      const record = kept.get(key);
      // Undo must reach a text that a loaded file has put behind the present one.
      const unseen = (record?.earlier ?? []).filter((text) => !undoable.has(text));
      for (const text of [...unseen, shownOf(record)]) if (field.value !== (known = text)) field.value = text;
      for (const text of unseen) undoable.add(text);
      known = field.value; // A field makes all line endings alike.
      draw();
    }

    // The editor

    async function editor() {
      await load("editor.min.js");
      if (field === area) {
        const earlier = [starter, ...(kept.get(key)?.earlier ?? [])];
        field = shared.edit(area, { earlier, onchange, onrun: () => run.click() });
      }
      return field;
    }
    const summon = () => editor().catch(() => {}); // The plain field still works.
    area.oninput = onchange;
    area.onfocus = summon;
    standIn(area, () => run.click());
    // Sphinx takes "/" for its search, and the arrows to turn the page, unless they stop here.
    box.addEventListener("keydown", (event) => event.target.isContentEditable && event.stopPropagation());
    fold?.querySelector("summary").addEventListener("click", summon);
    fold?.addEventListener("toggle", draw);
    for (const command of ["undo", "redo", "indent", "outdent"]) {
      const control = box.querySelector("button." + command);
      control.onmousedown = (event) => event.preventDefault(); // A phone's keyboard stays up.
      control.onclick = async () => (await summon())?.[command]();
    }

    // The result

    function tell(printed, kind = "", message = "") {
      if (printed !== null) output.textContent = printed;
      outcome.className = `box-outcome ${kind}`;
      const apart = message && /[^\n]$/.test(output.textContent);
      if (apart) output.append("\n");
      outcome.textContent = message;
    }
    function finish(message) {
      const focused = document.activeElement === stop;
      [halt, run.disabled, stop.disabled, status.textContent] = [null, false, true, message];
      if (focused) run.focus();
      draw();
    }
    function abandon() {
      shared.python?.stop();
      finish("Stopped.");
    }
    run.onclick = async () => {
      halt?.();
      const mine = (halt = () => abandon());
      const [code, focused, open] = [field.value, document.activeElement === run, new Text()];
      [run.disabled, stop.disabled] = [true, false];
      if (focused) stop.focus({ preventScroll: true });
      status.textContent = shared.python?.isLoaded() ? "Running…" : "Loading Python, about 12 MB…";
      const on = {
        unloaded: () => finish("Python could not be loaded. The first run needs a network connection."),
        started() {
          [ran, status.textContent] = [code, "Running…"];
          tell("");
          draw();
        },
        printed(lines, rest) {
          open.remove();
          if (lines) output.append(lines);
          if ((open.data = rest)) output.append(open);
        },
        ended(kind, message) {
          tell(null, kind, message);
          if (kind === "right") keep(true);
          finish(ENDINGS[kind] ?? "Done.");
        },
      };
      try {
        await Promise.all(["runner.js", "../wtalib-library.js"].map(load));
        if (halt === mine) shared.python.run({ code, label, name }, on);
      } catch {
        if (halt === mine) on.unloaded();
      }
    };
    stop.onclick = abandon;
    box.querySelector(".reset").onclick = () => {
      if (run.disabled) abandon();
      const edited = field.value !== starter;
      if (edited) field.value = starter;
      onchange();
      [ran, status.textContent] = [starter, edited ? "Undo brings your text back." : ""];
      tell(built);
      draw();
    };

    kept.watch(restore);
    addEventListener("resize", draw);
    box.classList.add("live");
    restore();
  }

  document.addEventListener("DOMContentLoaded", () => document.querySelectorAll(".python-box").forEach(enliven));
})();
