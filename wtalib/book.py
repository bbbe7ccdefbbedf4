"""The released name of ``wtabook.pages``."""

from ._support.aliases import alias

alias(
    __name__,
    "wtabook.pages",
    "crosschecks engagement explorers figures leads panels plots",
)
