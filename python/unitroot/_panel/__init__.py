"""Whatever the user holds, as a Panel."""

from unitroot._panel.names import Names
from unitroot._panel.panel import Panel, as_panel

__all__ = ["Names", "Panel", "as_panel"]
