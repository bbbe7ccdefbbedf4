"""The ``wtalib`` command. Each subcommand imports what it needs, to start quickly."""

import argparse
import io
import os
import signal
import sys
from pathlib import Path

from wtabook import CommandError
from wtalib import __version__


def main(arguments: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    parser = _parser()
    options, rest = parser.parse_known_args(arguments)
    if "names" in options:  # argparse stops collecting them at a flag
        options.names += [word for word in rest if not word.startswith("-")]
        rest = [word for word in rest if word.startswith("-")]
    if rest:
        hint = ' (write -p name=value, or -p "q=[0.9, 0.5]")' * ("parameter" in options)
        parser.error(f"unrecognized arguments: {' '.join(rest)}{hint}")
    # nbformat imports this optional checker of URLs, which takes 2 s and is not used.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    for name in "SIGINT", "SIGTERM", "SIGHUP":  # so that we stop the kernels
        number = getattr(signal, name, None)
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
            signal.signal(number, signal.default_int_handler)
    try:
        options.command(options)
        sys.stdout.flush()
    except BrokenPipeError:  # as in `wtalib list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except CommandError as error:
        print(f"wtalib: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        print(f"wtalib: {cause}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("wtalib: interrupted; earlier results are unchanged", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="wtalib", description="Build, re-execute and hand out the book."
    )
    parser.add_argument("--version", action="version", version=__version__)
    parser.set_defaults(command=lambda options: parser.print_help())
    commands = parser.add_subparsers(metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    book = command("book", "execute the notebooks and build the book as HTML")
    book.set_defaults(command=_book)
    pdf = command("pdf", "execute the notebooks and build the book as a PDF")
    pdf.set_defaults(command=_pdf)
    for build, product in ((book, "html/"), (pdf, "wtalib.pdf")):
        build.add_argument(
            "--out",
            type=_path,
            metavar="DIR",
            help=f"put {product} under DIR (default: _build, or _build/preview "
            "with --only)",
        )
        build.add_argument(
            "--only",
            nargs="+",
            action="extend",
            default=[],
            metavar="NAME",
            help="preview just these pages",
        )
        build.add_argument(
            "--jobs",
            type=_positive,
            default=2,
            metavar="N",
            help="notebooks to run at a time (default: 2)",
        )
    book.add_argument(
        "--reseed",
        type=_positive,
        metavar="N",
        help="build nothing: run the pages under N other seeds, and list the "
        "verdicts that change",
    )

    show = command("list", "show the notebooks and their parameters")
    show.set_defaults(command=_list)
    show.add_argument("prefix", nargs="?", default="", help="how their names start")

    run = command("run", "execute one notebook and print its verdicts")
    run.set_defaults(command=_run)
    run.add_argument("name", help="its name, a unique prefix, or an .ipynb file")
    run.add_argument(
        "-p",
        "--parameter",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="set a parameter; may be repeated, and overrides the file",
    )
    run.add_argument(
        "-f",
        "--file",
        type=_path,
        action="append",
        default=[],
        help="read parameters from a YAML file; a later file overrides an earlier",
    )
    run.add_argument(
        "--out",
        type=_path,
        default="executed",
        metavar="DIR",
        help="where to save the executed notebook (default: executed)",
    )
    run.add_argument(
        "--export",
        action="store_true",
        help="also save, in a folder beside it: a page, the figures, the tables' "
        "data and a record",
    )

    copy = command("copy", "hand out the notebooks, never overwriting a file")
    copy.set_defaults(command=_copy)
    copy.add_argument("folder", type=_path, metavar="DIR")
    copy.add_argument(
        "names", nargs="*", metavar="NAME", help="just these pages (default: all)"
    )
    forms = copy.add_mutually_exclusive_group()
    for flag, form, summary in (
        ("--no-solutions", "blank", "put a cell to answer in where each solution is"),
        ("--nbgrader", "nbgrader", "write source notebooks for nbgrader"),
    ):
        forms.add_argument(
            flag, dest="form", action="store_const", const=form, help=summary
        )

    grade = command(
        "grade", "autograde homework with nbgrader, and say what to look at"
    )
    grade.set_defaults(command=_grade)
    grade.add_argument("assignment", help="its name in nbgrader, such as week1")
    grade.add_argument(
        "names", nargs="*", metavar="STUDENT", help="just these (default: all)"
    )
    grade.add_argument(
        "--timeout",
        type=_positive,
        metavar="SECONDS",
        help="how long a cell may run (default: 300)",
    )

    sheet = command("sheet", "write a problem sheet and its key, for printing")
    sheet.set_defaults(command=_sheet)
    sheet.add_argument("folder", type=_path, metavar="DIR")
    sheet.add_argument("names", nargs="+", metavar="NAME", help="the pages to set")
    sheet.add_argument("--title", default="Problem sheet", help="the heading")

    exam = command("exam", "write an exam in which each student has other numbers")
    exam.set_defaults(command=_exam)
    exam.add_argument("folder", type=_path, metavar="DIR")
    exam.add_argument(
        "--students",
        type=_path,
        required=True,
        metavar="FILE",
        help="a name on each line, or a table with the column name, and perhaps id",
    )
    exam.add_argument(
        "--seed", type=int, required=True, metavar="N", help="a long, secret number"
    )
    exam.add_argument(
        "--questions",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME",
        help="names of questions, or .py files of your own (default: hour)",
    )
    exam.add_argument("--title", default="Exam", help="the papers' heading")
    exam.add_argument("--encoding", help="the class list's, if it is guessed wrongly")
    exam.add_argument(
        "--list", action=_ListQuestions, nargs=0, help="show the questions, and stop"
    )
    return parser


class _ListQuestions(argparse.Action):
    """Like ``--help``, it needs none of the other arguments."""

    def __call__(
        self, parser: argparse.ArgumentParser, *_: object, **__: object
    ) -> None:
        from wtabook.commands.exam import list_questions

        list_questions()
        parser.exit()


def _path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("the path is empty")
    return Path(os.path.expanduser(text))


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be 1 or more, not {text!r}")
    return int(text)


def _out(options: argparse.Namespace) -> Path:
    default = Path("_build/preview" if options.only else "_build")
    return (options.out or default).resolve()


def _book(options: argparse.Namespace) -> None:
    from wtabook.commands.build import build_html
    from wtabook.commands.reseed import reseed
    from wtabook.notebooks.sources import book_root

    build = book_root(), _out(options), options.only, options.jobs
    if options.reseed:
        reseed(*build, options.reseed)
    else:
        print(f"Open {build_html(*build)}")


def _pdf(options: argparse.Namespace) -> None:
    from wtabook.commands.pdf import build_pdf
    from wtabook.notebooks.sources import book_root

    print(f"Open {build_pdf(book_root(), _out(options), options.only, options.jobs)}")


def _list(options: argparse.Namespace) -> None:
    from wtabook.notebooks import parameters, sources

    paths = sources.notebook_paths(sources.book_root())
    names = sources.matching(options.prefix, paths)
    for name in names or [sources.complete(options.prefix, paths)]:
        notebook = sources.read_notebook(paths[name])
        print(f"{name}  ({sources.title(notebook)})")
        for parameter in parameters.declared(notebook, name).values():
            print(f"    {parameter}")


def _run(options: argparse.Namespace) -> None:
    from wtabook.commands.run import run_notebook
    from wtabook.notebooks import values

    given: dict[str, object] = {}
    for file in options.file:
        given |= values.read_file(file)
    given |= values.parse_assignments(options.parameter)
    run_notebook(options.name, given, options.out, options.export)


def _copy(options: argparse.Namespace) -> None:
    from wtabook.commands.handout import copy_notebooks
    from wtabook.notebooks.sources import book_root

    copy_notebooks(
        book_root(), options.folder, options.names, options.form or "solutions"
    )


def _grade(options: argparse.Namespace) -> None:
    from wtabook.commands.grade import grade

    grade(options.assignment, options.names, options.timeout)


def _sheet(options: argparse.Namespace) -> None:
    from wtabook.commands.sheet import write_sheet
    from wtabook.notebooks.sources import book_root

    write_sheet(book_root(), options.folder, options.names, options.title)


def _exam(options: argparse.Namespace) -> None:
    from wtabook.commands.class_list import read_class
    from wtabook.commands.exam import choose, write_exam

    students = read_class(options.students, options.encoding)
    questions = choose(options.questions)
    write_exam(options.folder, students, options.seed, questions, options.title)
