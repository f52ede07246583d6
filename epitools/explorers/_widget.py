"""The widget that shows a view in Jupyter, and writes it into the book's pages."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import anywidget
import ipywidgets
import traitlets
from IPython.display import display

from epitools.explorers import _assets, _controls
from epitools.explorers._controls import State
from epitools.explorers._view import Drawing, View
from epitools.tables import Strata


@dataclass(frozen=True)
class Setting:
    """Data to load, and the values of any controls besides its counts."""

    data: Any
    more: State = field(default_factory=dict)


def _setting(x: Any) -> Setting:
    """A setting, from data alone or from the controls' values alone."""
    if isinstance(x, Setting):
        return x
    return Setting(None, x) if isinstance(x, Mapping) else Setting(x)


def _in_book() -> bool:
    return "EPITOOLS_BOOK" in os.environ


class Explorer(anywidget.AnyWidget, ipywidgets.ValueWidget):
    """An ipywidgets widget in which to vary counts and watch the results.

    The functions of `epitools.explorers` make one. The browser does its arithmetic, so it works in
    the rendered book too, with no kernel. Links to it know it by its ``name``.

    Attributes
    ----------
    value
        The same as `data`, but it can be observed and set, as any widget's value can. While an
        entry is blank, it keeps the last complete data. Set it to data of the same kind and shape.
        In a dict of values, a choice among buttons is given by its position, from 0.

    Examples
    --------
    >>> from epitools import Table, explorers
    >>> explorer = explorers.table()
    >>> explorer.observe(lambda change: print(repr(change.new)), "value")
    >>> explorer.value = Table(43, 11, 3, 18)
    Table(43, 11, 3, 18)
    """

    _esm = _assets.read("widget.js")
    _css = _assets.styles()
    _state = traitlets.Dict().tag(sync=True)
    _page = traitlets.Dict().tag(sync=True)
    value = traitlets.Instance(object, ())
    description = ""  # `interact` expects one of every widget.

    def __init__(
        self,
        view: Callable[[], View],
        start: Any,
        presets: Mapping[str, Any],
        *,
        name: str = "explorer",
        more: State | None = None,
        restore: Callable[[Any, State], Any] = _controls.restored,
        take: Callable[[Any], Setting] = _setting,
    ) -> None:
        settings = [_setting(x) for x in (start, *presets.values())]
        self._name, self._view, self._presets = name, view, list(presets)
        self._restore, self._take = restore, take
        self._models = [x.data for x in settings]
        self._given, self._from_controls = self._models[0], False
        self._states = [{**_controls.state(x.data), **(more or {}), **x.more} for x in settings]
        super().__init__()
        self._state = {"loaded": 0, "values": {}}
        self.on_msg(self._answer)

    @property
    def data(self) -> Any:
        """The data that the controls now hold, with their labels, or else their values by name."""
        loaded, values = self._state["loaded"], self._state["values"]
        if bad := [name for name, value in values.items() if value is None]:
            raise ValueError(
                f"The explorer's entry for {' and '.join(bad)} is blank or out of range; "
                "mend it, or press Reset."
            )
        # Only data that were set from Python bring labels of their own.
        model = self._given if "caption" in values else self._models[loaded]
        return self._restore(model, self._states[loaded] | values)

    @property
    def _settings(self) -> dict[str, Any]:
        """What the controls and labels now hold. A blank entry has its example's value."""
        typed = {name: x for name, x in self._state["values"].items() if x is not None}
        return self._states[self._state["loaded"]] | typed

    @traitlets.observe("_state")
    def _follow(self, change: object) -> None:
        try:
            data = self.data
        except ValueError:
            return
        self._from_controls = True
        self.value = data

    @traitlets.validate("value")
    def _accept(self, proposal: Mapping[str, Any]) -> Any:
        if self._from_controls:
            self._from_controls = False
            return proposal["value"]
        self._given, values = self._holding(proposal["value"])
        self._state = {"loaded": 0, "values": values}
        return self.data

    def _holding(self, value: Any) -> tuple[Any, dict[str, Any]]:
        """The data in a new value, and the settings that show it."""
        given, model = self._take(value), self._models[0]
        if model is not None:
            of = type(model.stacked if isinstance(model, Strata) else model)
            _controls.check("value", value if given.data is None else given.data, type(model), of)
            if _controls.state(given.data).keys() != _controls.state(model).keys():
                raise ValueError(
                    "value must have as many strata or levels as the explorer's own data. "
                    "For another number of them, make a new explorer."
                )
        elif given.data is not None or not given.more.keys() <= self._settings.keys():
            names = ", ".join(self._settings)
            raise ValueError(f"value must be a dict of some of {names}; got {value!r}.")
        values = {**self._settings, **_controls.state(given.data), **given.more}
        return given.data, values | {x.name: x.checked(values) for x in self._view().controls}

    @cached_property
    def _drawing(self) -> Drawing:
        start, *others = self._states
        return self._view().draw(start, dict(zip(self._presets, others, strict=True)))

    def _still(self) -> str:
        """A picture of the present state; or of the first, if the others need a browser."""
        if self._settings == self._states[0] or self._drawing.model["computed"]:
            return self._drawing.still
        return self._view().draw(self._settings, {}).still

    def _contents(self, *, scripts: bool) -> dict[str, str | None]:
        code = _assets.vega() + _assets.script() if scripts else None
        return {"html": self._drawing.html(self._name), "scripts": code}

    def _answer(self, _: object, request: Mapping[str, Any], buffers: object) -> None:
        contents = self._contents(scripts=request["scripts"])
        self.send({"view": request["view"], "still": self.model_id, **contents})

    def open(self) -> None:
        """Connect to the front end, unless this is for the book, whose pages need no state."""
        if not _in_book():
            super().open()

    @property
    def model_id(self) -> str:
        """Its name in the front end, by which other widgets hold it."""
        if self.comm is None and _in_book():
            # Inside another widget it is a widget too, and will have no kernel to ask.
            self._page = self._contents(scripts=True)
            super().open()
        return super().model_id

    def _repr_mimebundle_(self, **options: Any) -> Any:
        if _in_book():
            return {"text/html": self._drawing.html(self._name), "text/plain": repr(self)}, {}
        return super()._repr_mimebundle_(**options)

    def _ipython_display_(self, **_: Any) -> None:
        display(self._repr_mimebundle_()[0] | {"text/plain": "An explorer"}, raw=True)
        if not _in_book():
            # An output of its own, since an export shows only the widget of one that has both.
            still = (
                f'<style>{_assets.styles()}</style><div data-still="{self.model_id}">'
                f'<div class="explorer">{self._still()}</div>'
                "<p>This is a picture. For the controls, run the notebook down to here.</p></div>"
            )
            display({"text/html": still}, raw=True)

    def __repr__(self) -> str:
        return f"<Explorer of {self.value!r}>"
