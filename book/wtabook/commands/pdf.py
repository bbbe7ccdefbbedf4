"""``wtalib pdf``: the book through XeLaTeX."""

import re
import shutil
import subprocess
from pathlib import Path

from wtabook import CommandError
from wtabook.commands.build import executed_copy, render, workspace
from wtabook.commands.publish import in_use

PROGRAMS = ("xelatex", "latexmk", "kpsewhich")
TEX_FILES = ("FreeSerif.otf", "fncychap.sty", "tabulary.sty", "pzdr.tfm")
REFERENCES = "% The references go here."  # in book/bibliography.md
INSTALL = """\
On Debian or Ubuntu:
  sudo apt-get install texlive-xetex texlive-latex-extra texlive-fonts-recommended \\
    latexmk fonts-freefont-otf
Elsewhere, install the whole of TeX Live (MacTeX on macOS)."""


def build_pdf(root: Path, out: Path, only: list[str], jobs: int) -> Path:
    _require_tex()
    with workspace(root, out) as work:
        source = executed_copy(root, work, only, jobs)
        latex = render(source, "latex", preview=bool(only))
        _place_references(latex / "wtalib.tex")
        print("Typesetting with XeLaTeX.", flush=True)
        result = subprocess.run(
            ["latexmk", "-pdf", "-interaction=nonstopmode", "-halt-on-error", "wtalib"],
            cwd=latex,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        if result.returncode:
            error = re.search(r"^!.*(\n.*){0,6}", result.stdout, re.MULTILINE)
            cause = error[0] if error else result.stderr
            raise CommandError(f"XeLaTeX failed in {latex}:\n{cause}")
        log = (latex / "wtalib.log").read_text("utf-8", "replace")
        for lost in sorted(set(re.findall(r"Missing character: There is no (.)", log))):
            print(f"Warning: the PDF's fonts lack the character {lost!r}")
        try:
            return (latex / "wtalib.pdf").replace(out / "wtalib.pdf")
        except PermissionError:
            raise in_use(out / "wtalib.pdf") from None


def _place_references(tex: Path) -> None:
    """Put them on the book's own page for them. Sphinx would add a second, last."""
    text, name = tex.read_text("utf-8"), "{sphinxthebibliography}"
    found = re.search(rf"(?s)\\begin{name}.*\\end{name}", text)
    if found and REFERENCES in text:
        references = found[0].replace(name, "{references}")
        text = text.replace(found[0], "").replace(REFERENCES, references)
        tex.write_text(text, "utf-8")


def _require_tex() -> None:
    missing = [name for name in PROGRAMS if not shutil.which(name)] or [
        name
        for name in TEX_FILES
        if subprocess.run(["kpsewhich", name], capture_output=True).returncode
    ]
    if missing:
        raise CommandError(
            f"a PDF needs TeX, and this machine lacks {', '.join(missing)}.\n{INSTALL}"
        )
