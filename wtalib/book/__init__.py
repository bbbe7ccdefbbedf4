"""What the notebooks share: claims, computed prose and the look of figures."""

from .claims import Page, Tally
from .figures import COLOURS, GREY, PALETTE, figure, look, show
from .text import download, number, plus_minus, say, table, vector

__all__ = [
    "COLOURS",
    "GREY",
    "PALETTE",
    "Page",
    "Tally",
    "download",
    "figure",
    "look",
    "number",
    "plus_minus",
    "say",
    "show",
    "table",
    "vector",
]
