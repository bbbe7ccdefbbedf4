// Runs Python through Pyodide, in one worker for the page. Loaded on the first run.
(() => {
  "use strict";
  const book = new URL("../..", document.currentScript.src);
  const SHALLOW = 120; // Python frames that any browser's stack holds

  // This function is the worker's whole program.
  function work() {
    const LONGEST = 20000; // characters of output: a loop that prints must not hang the page
    const decoder = new TextDecoder();
    let run, room, open, sent; // `open` is the line that has not ended yet

    // What follows a carriage return replaces the line, so progress does not pile up.
    const overwritten = (line) => line.split("\r").findLast(Boolean) ?? "";
    function write(bytes) {
      if (room <= 0) return bytes.length;
      const lines = (open + decoder.decode(bytes, { stream: true })).split("\n");
      const last = lines.pop();
      let text = lines.map((line) => overwritten(line) + "\n").join("");
      open = overwritten(last) + (last.endsWith("\r") ? "\r" : "");
      if (text.length + open.length >= room) [text, open] = [(text + open).slice(0, room), "\n[The rest is not shown.]"];
      room -= text.length;
      if (text || performance.now() > sent + 50) flush(text);
      return bytes.length;
    }
    function flush(text) {
      postMessage({ printed: text, open: open.trim() && open.replace("\r", "") });
      sent = performance.now();
    }

    onmessage = async ({ data: { library, code, label, name, depth } }) => {
      try {
        if (!run) {
          const { loadPyodide } = await import(library.runtime + "pyodide.mjs");
          const python = await loadPyodide({ indexURL: library.runtime });
          for (const [path, text] of Object.entries(library.files)) {
            python.FS.mkdirTree("/home/pyodide/" + path.replace(/[^/]*$/, ""));
            python.FS.writeFile("/home/pyodide/" + path, text);
          }
          python.setStdout({ write });
          python.setStderr({ write });
          python.setStdin({ error: true });
          run = python.pyimport("wtabook.exercises.in_page").run;
        }
        [room, open, sent] = [LONGEST, "", -Infinity];
        postMessage({ started: true });
        const [kind, message] = run(code, label, name, depth);
        flush("");
        postMessage({ kind, message });
      } catch (error) {
        postMessage({ failed: String(error) });
      }
    };
    // Pyodide reports some failed downloads in no other way.
    onunhandledrejection = (event) => postMessage({ failed: String(event.reason) });
  }

  let worker = null;
  function stop() {
    if (worker) worker.onmessage = worker.onerror = null;
    worker?.terminate();
    worker = null;
  }

  // Calls `on.started`, `on.printed` and `on.ended`, or `on.unloaded` if there is no Python.
  function run(request, on) {
    let started = false;
    function fail(cause) {
      stop();
      if (!started) return on.unloaded();
      // The browser's stack can give out before Python's limit, as it does under @cache.
      // With a lower limit, Python itself meets the recursion, and can say where it is.
      const deep = /call stack|recursion/i.test(cause);
      if (deep && !request.depth) return run({ ...request, depth: SHALLOW }, on);
      const why = deep ? "A function calls itself without end, or too deeply." : "It may have run out of memory.";
      on.ended("error", `Python crashed (${cause}). ${why}`);
    }
    // From file://, a worker starts from a data: address, and not from a blob: one.
    worker ??= new Worker("data:text/javascript," + encodeURIComponent(`(${work})()`), { type: "module" });
    worker.onerror = (event) => fail(event.message);
    worker.onmessage = ({ data }) => {
      if (data.failed) fail(data.failed);
      else if (data.kind) on.ended(data.kind, data.message);
      else if (data.started) (started = true), on.started();
      else on.printed(data.printed, data.open);
    };
    const library = { ...window.wtalibLibrary, runtime: new URL(window.wtalibLibrary.runtime, book).href };
    worker.postMessage({ library, depth: 0, ...request });
  }

  window.wtalibBoxes.python = { run, stop, isLoaded: () => worker !== null };
})();
