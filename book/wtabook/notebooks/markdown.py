"""Turn MyST into Markdown that any notebook viewer shows well, with no dead link."""

import itertools
import re
import textwrap
from collections.abc import Callable, Iterator
from urllib.parse import unquote

# Given the path in a link, where that file is now, or None if it is out of reach.
Locator = Callable[[str], str | None]

EVIDENCE = "how-this-page-was-checked"
FENCE = re.compile(r"( *)(:{3,}(?=\{)|`{3,}(?!.*`)|~{3,})(?:\{([\w:-]+)\})? *(.*)")
OPTION = re.compile(r":([\w-]+):(?: +(.*))?")
HEADING = re.compile(r"#{1,6} +(.+?) *")
LINK = (
    r"(?P<space> *)(?P<image>!?)\[(?P<text>(?:[^\[\]$]|\$[^$]*\$|\[[^\[\]]*\])*)\]"
    r"\((?P<target>[^()\s]+)(?P<title> +\"[^\"]*\")?\)"
)
INLINE = re.compile(
    r"(?P<code>\\.|(?P<fence>`+|~{3,})(?s:.+?)(?P=fence))"
    r"|(?P<maths>\$\$(?s:.+?)\$\$|\$(?:\\.|[^$\n]|\n(?! *\n))+\$)"
    r"|\{(?P<role>[a-z:]+)\}`(?P<content>[^`]+)`"
    f"|{LINK}"
)


class Converter:
    """Converts the texts of one notebook, in order.

    ``texts`` are all of them, since a link in one can lead to another.
    """

    def __init__(self, texts: list[str], locate: Locator, *, solutions: bool) -> None:
        self.locate, self.solutions = locate, solutions
        self.numbers = itertools.count(1)
        whole = "\n".join(texts)
        lines = whole.splitlines()
        headings = [found[1] for line in lines if (found := HEADING.fullmatch(line))]
        slugs = set(map(_slug, headings))
        ids = set(re.findall(r"<[^<>]* (?:id|name)=[\"']?([^\"' >]+)", whole))
        names = re.findall(r"(?m)^ *(?::(?:name|label): +|\((?=\S+\)=))([\w-]+)", whole)
        wanted = set(map(_fragment, re.findall(r"\]\(#([^()\s]+)\)", whole)))
        self.known = ids | slugs | set(names)  # where a link can lead
        self.missing = (wanted & self.known) - ids  # and where it needs an anchor

    def markdown(self, text: str) -> str:
        return INLINE.sub(self._inline, self._blocks(text))

    def code(self, text: str) -> str:
        """Mend the links to the book that a cell will display when it runs."""

        def mend(link: re.Match[str]) -> str:
            ours = re.fullmatch(r"#check-.*|.*\.(ipynb|md)(#.*)?", link["target"])
            return self._link(link) if ours else link[0]

        return re.sub(LINK, mend, text)

    def _blocks(self, text: str) -> str:
        lines = iter(text.split("\n"))
        parts = []
        for line in lines:
            if fence := FENCE.fullmatch(line):
                indent, marks, kind, title = fence.groups()
                *body, last = _through(lines, marks)
                if kind:
                    inner = textwrap.dedent("\n".join(body))
                    block = self._directive(kind, title.strip(), inner)
                    parts += ["", textwrap.indent(block, indent), ""]
                else:
                    parts += [line, *body, last]
            elif target := re.fullmatch(r"\(([\w-]+)\)=", line):
                parts.append(self._anchor(target[1]))
            elif heading := HEADING.fullmatch(line):
                parts.append(self._anchor(_slug(heading[1])) + line)
            else:
                parts.append(line)
        converted = "\n".join(parts)
        return text if converted == text else converted.strip("\n")

    def _directive(self, kind: str, title: str, text: str) -> str:
        lines, options = text.split("\n"), {}
        while lines and (option := OPTION.fullmatch(lines[0])):
            options[option[1]] = option[2]
            del lines[0]
        text = "\n".join(lines).strip("\n")
        anchor = self._anchor(options.get("name") or options.get("label") or "")
        if kind.startswith("code"):
            return f"{anchor}```{title}\n{text}\n```"
        if kind == "math":
            return f"{anchor}$$\n{(title + ' ' + text).strip()}\n$$"
        text = self._blocks(text)
        if kind in ("image", "figure"):
            return f"{anchor}![{options.get('alt') or ''}]({title})\n\n{text}"
        if kind in ("exercise", "exercise-start"):
            heading = f"### Exercise {next(self.numbers)}: {title}".rstrip(": ")
            return f"{anchor}{heading}\n\n{text}"
        if kind in ("div", "exercise-end"):
            return anchor + text
        if kind == "solution":
            return _folded("Solution", text) if self.solutions else ""
        if kind == "dropdown":
            return anchor + _folded(title or "More", text)
        if kind != "admonition":
            title, text = kind.split(":")[-1].capitalize(), f"{title}\n{text}".strip()
        return anchor + _quoted(f"**{title}**\n\n{text}")

    def _anchor(self, name: str) -> str:
        if name not in self.missing:
            return ""
        self.missing.remove(name)
        return f'<a id="{name}" name="{name}"></a>\n\n'

    def _inline(self, span: re.Match[str]) -> str:
        if span["role"] == "math":
            return f"${span['content']}$"
        if span["role"]:
            words = re.sub(r"\s*<.*>$", "", span["content"])
            return words if words != span["content"] else f"`{words.lstrip('~')}`"
        return self._link(span) if span["target"] else span[0]

    def _link(self, link: re.Match[str]) -> str:
        space, text, target = link["space"], link["text"], link["target"]
        if re.match(r"[A-Za-z][\w+.-]*:|/", target):
            return link[0]
        path, _, fragment = target.partition("#")
        if path:
            place = self.locate(unquote(path))
        else:
            name = _fragment(fragment)
            place = f"#{name}" if {name, _slug(unquote(name))} & self.known else None
        if not path and fragment.startswith("check-"):
            # "Checked" would read as "true", and only the book can show the verdict.
            return f"{space}[evidence]({place})" if place else ""
        if not link["image"]:
            text = text or re.sub(r".*/|\.\w+$", "", path) or fragment
        if place:
            return f"{space}{link['image']}[{text}]({place}{link['title'] or ''})"
        return link[0] if link["image"] else space + text


def _fragment(name: str) -> str:
    """Every mark leads to the page's last section."""
    return EVIDENCE if name.startswith("check-") else name


def _slug(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _through(lines: Iterator[str], marks: str) -> Iterator[str]:
    """The lines of a fenced block, and last the one that closes it."""
    for line in lines:
        yield line
        if re.fullmatch(f" *{marks}+ *", line):
            return
    yield ""


def _folded(title: str, text: str) -> str:
    """A summary holds HTML, so its title gives up links and emphasis.

    But for the empty comment, jupyterlab-myst would show the maths inside as raw TeX.
    """
    title = INLINE.sub(lambda span: span["maths"] or _words(span), title)
    title = re.sub(r"(\$[^$]*\$)|\*", lambda span: span[1] or "", title)
    summary = f"<summary><b>{title}</b></summary><!-- -->"
    return f"<details>\n{summary}\n\n{text}\n\n</details>"


def _words(span: re.Match[str]) -> str:
    if not span["target"]:
        return span[0].strip("`")
    return "" if span["target"].startswith("#check-") else span["space"] + span["text"]


def _quoted(text: str) -> str:
    """JupyterLab would take the ``>`` of a second line of maths for part of it."""

    def joined(span: re.Match[str]) -> str:
        return re.sub(r"\s*\n\s*", " ", span[0]) if span["maths"] else span[0]

    lines = INLINE.sub(joined, text).strip().split("\n")
    return "\n".join(f"> {line}" if line else ">" for line in lines)
