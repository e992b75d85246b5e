"""Pictures of arrays and labels. Import this only when one is asked for: it needs Matplotlib."""

from unitroot._base.errors import require

require("matplotlib", "plot")
