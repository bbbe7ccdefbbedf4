"""Figures that a reader can move, with no server and no network.

Python works out every number in advance, and a short script looks them up. Where
scripts do not run (in print, or in an untrusted notebook) a picture stands in.
"""

from wtabook.pages.explorers.play import play_engagement
from wtabook.pages.explorers.side_by_side import explore_policies
from wtabook.pages.explorers.split import explore_split

__all__ = ["explore_policies", "explore_split", "play_engagement"]
