// Runs the Python in a box through Pyodide. Nothing is loaded before the first click.
(() => {
  "use strict";
  const here = document.currentScript.src;

  const DRIVER = `
import ast, linecache, sys, traceback

def run(code, label, name):
    lines = code.splitlines(True)
    linecache.cache["<box>"] = len(code), None, lines, "<box>"
    names = {"__name__": "__main__"}
    try:
        tree = ast.parse(code, "<box>")
        last = tree.body[-1:] if tree.body and isinstance(tree.body[-1], ast.Expr) else []
        tree.body = tree.body[: len(tree.body) - len(last)]
        exec(compile(tree, "<box>", "exec"), names)
        exec(compile(ast.Interactive(last), "<box>", "single"), names)
        if label and name not in names:
            print(f"Give your answer the name {name}.")
        elif label:
            from wtalib.exercises import check
            check(label, names[name])
    except BaseException as error:
        frames = traceback.extract_tb(error.__traceback__)
        for frame in [f for f in frames if f.filename == "<box>"][-3:]:
            print(f"Line {frame.lineno}: {frame.line}")
        print("".join(traceback.format_exception_only(error)), end="")
        return False
    finally:
        sys.stdout.flush()
    return True

run`;

  // This function is the worker's whole program.
  function work() {
    const LONGEST = 20000; // characters of output: a loop that prints must not hang the page
    let run, room;
    const decoder = new TextDecoder();
    const write = (bytes) => {
      if (room > 0) {
        const text = decoder.decode(bytes, { stream: true }).slice(0, room);
        room -= text.length;
        postMessage({ text: room > 0 ? text : text + "\n[The rest is not shown.]" });
      }
      return bytes.length;
    };
    onmessage = async ({ data: { library, driver, code, label, name } }) => {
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
          run = python.runPython(driver);
        }
        room = LONGEST;
        postMessage({ started: true });
        postMessage({ done: true, ok: run(code, label, name) });
      } catch (error) {
        postMessage({ failed: String(error) });
      }
    };
    // Pyodide reports some failed downloads in no other way.
    onunhandledrejection = (event) => postMessage({ failed: String(event.reason) });
  }

  const library = () =>
    window.wtalibLibrary ??
    new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = new URL("wtalib-library.js", here);
      script.onload = () => resolve(window.wtalibLibrary);
      script.onerror = reject;
      document.head.append(script);
    });

  let worker = null; // one for the page
  let halt = null; // stops the box that is running

  function enliven(box) {
    const [code, run, stop, reset, status, result] = [
      ...["textarea", ".run", ".stop", ".reset", "[role=status]", ".result"],
    ].map((selector) => box.querySelector(selector));
    const built = result.textContent;
    const fit = () => (code.rows = code.value.split("\n").length);
    let started = false;

    function finish(message) {
      const focused = document.activeElement === stop;
      [halt, run.disabled, stop.disabled] = [null, false, true];
      status.textContent = message;
      if (focused) run.focus();
    }
    function abandon(message = "Stopped.") {
      worker?.terminate();
      worker = null;
      finish(message);
    }
    const fail = (cause) =>
      abandon(
        started
          ? `Python crashed, perhaps for lack of memory (${cause}).`
          : "Python could not be loaded. The first run needs a network connection.",
      );

    run.onclick = async () => {
      halt?.();
      const mine = (halt = () => abandon());
      const focused = document.activeElement === run;
      [started, run.disabled, stop.disabled] = [false, true, false];
      if (focused) stop.focus({ preventScroll: true });
      status.textContent = worker ? "Running…" : "Loading Python, about 12 MB…";
      try {
        const loaded = await library();
        if (halt !== mine) return;
        // From file://, a worker starts from a data: address, and not from a blob: one.
        const program = "data:text/javascript," + encodeURIComponent(`(${work})()`);
        worker ??= new Worker(program, { type: "module" });
        worker.onerror = (event) => fail(event.message);
        worker.onmessage = ({ data }) => {
          if (halt !== mine) return;
          if (data.failed) fail(data.failed);
          if (data.text) result.append(data.text);
          if (data.done) finish(data.ok ? "Done." : "Ended with an error.");
          if (data.started) [started, result.textContent, status.textContent] = [true, "", "Running…"];
        };
        const { label = "", name = "" } = box.dataset;
        const runtime = new URL(loaded.runtime, new URL("..", here)).href;
        const request = { driver: DRIVER, code: code.value, label, name };
        worker.postMessage({ library: { ...loaded, runtime }, ...request });
      } catch (error) {
        fail(error);
      }
    };
    stop.onclick = () => abandon();
    reset.onclick = () => {
      if (run.disabled) abandon();
      [code.value, result.textContent, status.textContent] = [code.defaultValue, built, ""];
      fit();
    };
    code.oninput = fit;
    code.onkeydown = (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey || event.shiftKey)) {
        event.preventDefault();
        run.click();
      }
    };
    box.classList.add("live");
  }

  document.addEventListener("DOMContentLoaded", () =>
    document.querySelectorAll(".python-box").forEach(enliven),
  );
})();
