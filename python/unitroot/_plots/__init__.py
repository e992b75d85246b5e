"""Pictures. Import this only when one is asked for: it needs Matplotlib."""

from unitroot._base.errors import require

require("matplotlib", "plot")

from unitroot._plots.choice import plot_law, plot_orders, plot_result  # noqa: E402

__all__ = ["plot_law", "plot_orders", "plot_result"]
