"""Whatever the user holds, as a Panel. Other packages work on its Store."""

from unitroot._panel.extending import Extend
from unitroot._panel.inputs import lay_out
from unitroot._panel.names import Names
from unitroot._panel.panel import Panel, panel_of, store_of
from unitroot._panel.rules import Duplicates, Rules
from unitroot._panel.store import Gaps, Store

__all__ = ["Duplicates", "Extend", "Gaps", "Names", "Panel", "Rules", "Store"]
__all__ += ["lay_out", "panel_of", "store_of"]
