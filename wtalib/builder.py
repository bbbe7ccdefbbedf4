"""The released names of the Sphinx extensions, and of the command's entry point."""

from ._support.aliases import alias

alias(__name__, "wtabook.sphinx", "extension printing")
alias(f"{__name__}.cli", "wtabook.commands.cli")
