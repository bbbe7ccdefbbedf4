"""The released name of ``wtabook.exercises``."""

from ._support.aliases import alias

alias(__name__, "wtabook.exercises", "judging")
