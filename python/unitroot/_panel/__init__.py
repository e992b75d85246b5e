"""Whatever the user holds, as a Panel. Other packages work on its Store."""

from unitroot._panel.names import Names
from unitroot._panel.panel import Panel, panel_of, store_of
from unitroot._panel.store import Store

__all__ = ["Names", "Panel", "Store", "panel_of", "store_of"]
