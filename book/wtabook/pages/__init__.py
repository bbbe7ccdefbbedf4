"""What the notebooks share: claims, computed prose and the look of figures."""

from wtabook.pages.claims import Page, Tally
from wtabook.pages.figures import COLOURS, GREY, PALETTE, figure, look, show
from wtabook.pages.tabular import download, table
from wtabook.pages.text import number, plus_minus, say, vector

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
