// Saves the work in all boxes to a file, and loads it. book/working.md gives the format.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const { kept } = window.wtalibBoxes;
  const [FORMAT, VERSION, LARGEST] = ["wtalib-answers", 1, 5e6];
  const count = (n, one, many) => `${n} ${n === 1 ? one : many}`;

  function holdings() {
    const records = kept.all().map(([, record]) => record);
    const solved = records.filter((record) => record.solved).length;
    return `${count(records.length, "box", "boxes")}, with ${count(solved, "exercise", "exercises")} solved`;
  }

  function save() {
    const boxes = kept.all();
    if (!boxes.length) return "There is nothing to save yet.";
    const text = JSON.stringify({ format: FORMAT, version: VERSION, boxes: Object.fromEntries(boxes) }, null, 1);
    const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    Object.assign(document.createElement("a"), { href, download: `${FORMAT}.json` }).click();
    return `Saved ${holdings()}.`;
  }

  // The records in a file. It is refused whole, before anything changes.
  async function read(file) {
    const refuse = (why) => Promise.reject(new Error(`${file.name} ${why}. Nothing has changed.`));
    if (file.size > LARGEST) return refuse("is over 5 MB, too large for a file of answers");
    const found = await file.text().then(JSON.parse).catch(() => null);
    if (found?.format !== FORMAT) return refuse("is not a file from “Save my answers”, or not a whole one");
    if (found.version > VERSION) return refuse("comes from a later edition of the book: load it there");
    const listed = found.version === VERSION && found.boxes?.constructor === Object;
    const boxes = listed ? Object.entries(found.boxes) : [];
    return listed && boxes.every(([, record]) => kept.isRecord(record)) ? boxes : refuse("is damaged");
  }

  // Of two texts for one box, the later is shown, and the other is one Undo behind it.
  function merge(boxes) {
    let [later, replaced, lasts] = [0, 0, true];
    const worked = (record) => record.code !== record.starter;
    for (const [key, theirs] of boxes) {
      const ours = kept.get(key) ?? theirs;
      const both = worked(ours) && worked(theirs);
      const stays = both ? Date.parse(ours.changed) >= Date.parse(theirs.changed) : worked(ours);
      const [shown, behind] = stays ? [ours, theirs] : [theirs, ours];
      const undoes = !key.startsWith("practice/");
      if (both && undoes && ours.code !== theirs.code) stays ? later++ : replaced++;
      const earlier = [...behind.earlier, ...shown.earlier, behind.code];
      lasts = kept.set(key, { ...shown, earlier, solved: ours.solved || theirs.solved }) && lasts;
    }
    kept.announce();
    return [
      `Loaded ${count(boxes.length, "box", "boxes")}.`,
      later && `In ${later}, the work here is later than the file’s, and stays: Undo there shows the file’s.`,
      replaced && `In ${replaced}, the file’s work is later: Undo there shows what it replaced.`,
      !lasts && "This browser cannot keep them, so they last only while this page is open.",
    ].filter(Boolean).join(" ");
  }

  function forget() {
    if (!confirm(`Forget the work in ${holdings()}? This cannot be undone.`)) return "";
    kept.forget();
    kept.announce();
    return "This browser holds none of your work.";
  }

  for (const bar of document.querySelectorAll(".answers-file")) {
    bar.innerHTML = `<button type="button" class="save">Save my answers</button>
      <button type="button" class="load">Load answers</button>
      ${bar.matches(".with-forget") ? '<button type="button" class="forget">Forget my work</button>' : ""}
      <input type="file" hidden><span role="status"></span>`;
    const [chooser, status] = ["input", "span"].map((part) => bar.querySelector(part));
    const say = (text) => (status.textContent = text);
    bar.querySelector(".save").onclick = () => say(save());
    bar.querySelector(".load").onclick = () => chooser.click();
    bar.querySelector(".forget")?.addEventListener("click", () => say(forget()));
    chooser.onchange = async () => {
      const [file] = chooser.files;
      if (file) say(await read(file).then(merge, (error) => error.message));
      chooser.value = ""; // or the same file could not be chosen again
    };
  }
});
