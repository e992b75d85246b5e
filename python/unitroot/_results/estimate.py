"""What a procedure without a p-value returns."""

from typing import TYPE_CHECKING, Any

from unitroot._base.files import PathLike
from unitroot._results.declared import WithFields
from unitroot._results.fields import Field
from unitroot._tables.display import Display, View, lay_out

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Estimate(WithFields):
    """An estimator's figures: for a panel each field is an array in input order, else a scalar.

    The function's docstring names the fields. A flagged series has NaN figures.

    >>> ur.bai_perron(np.sin(np.arange(60)) + 5 * (np.arange(60) >= 25)).positions.tolist()
    [25]
    """

    __module__ = "unitroot"
    _origin = "an Estimate comes from a function such as ur.bai_perron(data)"

    def plot(self, path: PathLike | None = None, *, kind: str | None = None) -> "Figure":
        """A Matplotlib figure, which is also saved if `path` names a file.

        Args:
            kind: Which picture, where there are several. By default the most telling.
        """
        from unitroot._results.pictures import plot

        return plot(self, path, kind)

    @property
    def _table_fields(self) -> dict[str, Field[Any]]:
        return self._own_columns | self._common_fields

    def _display(self, view: View) -> Display:
        own: Display | None = self._about.display and self._about.display(self, view)
        if own is not None:
            return own
        about, fields, rows = self._description, self._own_columns, view.rows(len(self))
        facts = [("Options", about.options_text())]
        notes = [*self._system_notes(), *self._about.remarks(self), *self._date_notes(fields)]
        notes += [*self._untested_notes(named=not self._single)]
        if self._single and not view.paper:
            facts += [] if self._columns["status"][0] else self._own_facts("none")
            return Display(self._titled(about.title), [], facts, notes)
        room = ("all", "paper") if view.paper else ("all",)
        keys = [key for key, field in fields.items() if field.shown in room]
        keys = ["start", "end"] * (self._starts is not None) + keys
        values = self._shown_columns(keys, rows, faults=True)
        headings = {key: ("", field.heading) for key, field in fields.items() if view.paper}
        columns = lay_out(values, view, headings)
        if view.paper:
            return Display(about.title, columns, notes=[about.note(), *notes])
        return Display(about.title, columns, facts, notes, len(self) - len(rows))
