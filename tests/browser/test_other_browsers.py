"""Type, run and reload in Firefox and WebKitGTK, as Debian builds them.

Playwright drives only its own builds of these, so they are driven by WebDriver.
"""

import contextlib
import http.client
import http.server
import itertools
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import time

import pytest
import websocket
from box_fixtures import FUNCTION, PAGE, PATIENCE, serving
from browser_fixtures import _unavailable

from wtabook.sphinx.boxes import PYODIDE

SECONDS = PATIENCE / 1000
CONTROL, SHIFT, ENTER = "\ue009", "\ue008", "\ue007"  # WebDriver's names for keys


def until(look):
    """What ``look`` gives, as soon as that is something."""
    deadline = time.monotonic() + SECONDS
    while not (found := look()):
        assert time.monotonic() < deadline
        time.sleep(0.2)
    return found


@contextlib.contextmanager
def started(config, folder, command, **variables):
    """Runs a program with a home of its own, and gives the file of its output."""
    for program in (word for word in command if word in PROGRAMS):
        if not shutil.which(program):
            _unavailable(config, f"there is no {program}: install {PROGRAMS[program]}")
    ours = {"PATH": os.environ["PATH"], "HOME": str(folder), **variables}
    with (log := folder / "log").open("w") as file:
        process = subprocess.Popen(
            command, stdout=file, stderr=file, env=ours, start_new_session=True
        )
    try:
        yield log
    finally:
        os.killpg(process.pid, signal.SIGTERM)
        process.wait()


PROGRAMS = {
    "firefox-esr": "firefox-esr",
    "xvfb-run": "xvfb and xauth",
    "WebKitWebDriver": "webkit2gtk-driver",
}


@contextlib.contextmanager
def firefox(config, folder, port):
    """Gives ``go``, ``evaluate`` and ``act``, over WebDriver BiDi."""
    # Whatever Firefox would fetch of its own accord ends at the test's server.
    proxy = {"type": 1, "allow_bypass": False, "failover_direct": False}
    for scheme in "http", "ssl":
        proxy |= {scheme: "127.0.0.1", f"{scheme}_port": port}
    settings = {f"network.proxy.{name}": value for name, value in proxy.items()}
    settings |= {"network.dns.disabled": True, "network.trr.mode": 5}
    lines = (f'user_pref("{k}", {json.dumps(v)});\n' for k, v in settings.items())
    (folder / "user.js").write_text("".join(lines), "utf-8")
    command = ["firefox-esr", "--headless", "--no-remote", "--profile", str(folder)]
    with started(config, folder, [*command, "--remote-debugging-port=0"]) as log:
        found = until(
            lambda: re.search(r"ws://127.0.0.1:\d+\s", log.read_text("utf-8"))
        )
        line = websocket.create_connection(
            f"{found[0].strip()}/session",
            SECONDS,
            suppress_origin=True,
            http_no_proxy=["127.0.0.1"],
        )
        numbers = itertools.count()

        def ask(method, **params):
            number = next(numbers)
            line.send(json.dumps({"id": number, "method": method, "params": params}))
            while (reply := json.loads(line.recv())).get("id") != number:
                pass
            assert reply["type"] == "success", reply
            return reply["result"]

        ask("session.new", capabilities={})
        tab = {"context": ask("browsingContext.create", type="tab")["context"]}
        with contextlib.closing(line):
            yield (
                lambda url: ask(
                    "browsingContext.navigate", url=url, wait="complete", **tab
                ),
                lambda code: ask(
                    "script.evaluate", expression=code, target=tab, awaitPromise=False
                )["result"].get("value"),
                lambda actions: ask("input.performActions", actions=actions, **tab),
            )


@contextlib.contextmanager
def webkit(config, folder, _):
    """Gives the same three, over WebDriver."""
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    def ask(path, **body):
        line = http.client.HTTPConnection("127.0.0.1", port, timeout=SECONDS)
        with contextlib.closing(line):
            line.request("POST", path, json.dumps(body))
            reply = line.getresponse()
            value = json.load(reply)["value"]
        assert reply.status == 200, value
        return value

    command = [
        "xvfb-run",
        "-a",
        "WebKitWebDriver",
        "--host=127.0.0.1",
        f"--port={port}",
    ]
    with started(config, folder, command, WEBKIT_DISABLE_COMPOSITING_MODE="1"):
        until(listens)
        at = "/session/" + ask("/session", capabilities={})["sessionId"]
        yield (
            lambda url: ask(f"{at}/url", url=url),
            lambda code: ask(f"{at}/execute/sync", script=f"return {code}", args=[]),
            lambda actions: ask(f"{at}/actions", actions=actions),
        )


def keys(*chords):
    """Presses of keys. The keys of one chord are held together."""
    actions = [
        {"type": kind, "value": key}
        for chord in chords
        for kind, order in (("keyDown", 1), ("keyUp", -1))
        for key in chord[::order]
    ]
    return [{"type": "key", "id": "keyboard", "actions": actions}]


@pytest.mark.parametrize("engine", [firefox, webkit])
def test_an_answer_is_typed_checked_and_kept(engine, html, npm, pytestconfig, tmp_path):
    library = (html / "_static/wtalib-library.js").read_text("utf-8")
    (tmp_path / "library.js").write_text(library.replace(PYODIDE, "/pyodide/"), "utf-8")
    runtime = npm("pyodide")

    class Site(http.server.SimpleHTTPRequestHandler):
        """The book, with a runtime of its own."""

        def translate_path(self, path):
            if path == "/_static/wtalib-library.js":
                return str(tmp_path / "library.js")
            if path.startswith("/pyodide/"):
                return str(runtime / os.path.basename(path))
            return super().translate_path(path)

        def end_headers(self):
            self.send_header("Access-Control-Allow-Origin", "*")
            super().end_headers()

    box = f"document.querySelector('[data-label={FUNCTION}]')"
    with (
        serving(html, Site) as port,
        engine(pytestconfig, tmp_path, port) as (go, evaluate, act),
    ):

        def enter():
            go("about:blank")
            go(f"http://127.0.0.1:{port}/{PAGE}")
            until(lambda: evaluate(f"{box}?.matches('.live')"))
            evaluate(f"{box}.previousElementSibling.focus()")
            act(keys(ENTER))
            until(lambda: evaluate(f"!!{box}.querySelector('.cm-content')"))
            evaluate(f"{box}.querySelector('.cm-content').focus()")

        def shown(part):
            return evaluate(f"{box}.querySelector('{part}').textContent")

        enter()
        act(keys(CONTROL + "a", *"def ratio(t):", ENTER, *"return t / (t - 0.5)"))
        typed = "def ratio(t):    return t / (t - 0.5)"
        assert shown(".cm-content") == typed
        act(keys(SHIFT + ENTER))
        until(lambda: re.fullmatch(r".+\.", shown("[role=status]")))
        assert shown(".result") == "Right.", shown("[role=status]")
        enter()
        assert shown(".cm-content") == typed
        assert "Solved" in evaluate(f"{box}.previousElementSibling.textContent")
