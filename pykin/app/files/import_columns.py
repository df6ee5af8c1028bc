"""The menus that say what a table's columns mean, and what was chosen in them.

The page keeps only each control's last value. A choice may swap two columns, so a menu's value also
holds the meanings that it starts from, and its place in the order of choices.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from pykin.app import widgets as w
from pykin.formats.tables.columns import MASS_ROLES
from pykin.formats.tables.doubts.questions import IGNORE
from pykin.formats.tables.meanings import UNITS
from pykin.formats.tables.outline import Outline

# For each role, the words of a header and the menu's own.
_MEANINGS = {
    "a": ("a", "a"),
    "alpha": ("alpha", "α"),
    "d": ("d", "d"),
    "theta": ("theta", "θ"),
    "offset": ("offset", "offset"),
    "theta0": ("theta offset", "θ offset"),
    "type": ("type", "type"),
    "low": ("min", "min"),
    "high": ("max", "max"),
    "limits": ("limits", "limits"),
    "direction": ("direction", "sign"),
    "flip": ("flip", "flip"),
    "variable": ("variable", "variable"),
    "follows": ("follows", "follows"),
    "multiplier": ("multiplier", "ratio"),
    "max_velocity": ("max velocity", "speed"),
    "max_effort": ("max effort", "effort"),
    **{role: (role, role) for role in MASS_ROLES},
    "convention": ("convention", "convention"),
    "name": ("name", "name"),
    "index": ("i", "index"),
    IGNORE: (IGNORE, "ignore"),
}
# A menu has these only if some column's heading does.
_RARE = set(MASS_ROLES) - {"mass"}
_SHARED = ("", "index", IGNORE)


@dataclass(frozen=True)
class _Choice:
    """The `serial`th choice, which gives a `role` to the column `at` of those that had the roles `before`."""

    serial: int
    at: int
    role: str
    before: tuple[str, ...]

    @staticmethod
    def of(text: str) -> "_Choice":
        serial, at, role, *before = text.split(",")
        return _Choice(int(serial), int(at), role, tuple(before))

    def __str__(self) -> str:
        return ",".join([str(self.serial), str(self.at), self.role, *self.before])

    @property
    def roles(self) -> list[str]:
        """Each column's role after the choice. One that had this role takes the one that is given up."""
        taken, given_up = self.role not in _SHARED, self.before[self.at]
        roles = [given_up if taken and role == self.role else role for role in self.before]
        roles[self.at] = self.role
        return roles


def _latest(options: Mapping[str, str], scope: str) -> _Choice | None:
    """The last choice that was made about one table's columns."""
    # A button has no value, so its id holds the choice.
    texts = [text for id, text in options.items() if id.startswith(f"{scope}column.")]
    texts += [id.removeprefix(f"{scope}confirm.") for id in options if id.startswith(f"{scope}confirm.")]
    return max(map(_Choice.of, texts), key=lambda choice: choice.serial, default=None)


def chosen_columns(options: Mapping[str, str], scope: str) -> dict[int, str]:
    """The chosen meaning of columns by number, in the words of a header. `scope` starts one table's ids."""
    latest, start = _latest(options, scope), f"{scope}unit."
    units = {
        int(id.removeprefix(start)): unit for id, unit in options.items() if id.startswith(start) and unit
    }
    words = dict(units)
    for number, role in enumerate(latest.roles if latest else [], 1):
        words.pop(number, None)
        if role:
            suits = units.get(number) in UNITS.get(role, ())
            words[number] = _MEANINGS[role][0] + (f" ({units[number]})" if suits else "")
    return words


def menus(outline: Outline, options: Mapping[str, str], scope: str) -> list[w.Widget]:
    """For each column, its meaning above its unit."""
    latest, roles = _latest(options, scope), tuple(col.role for col in outline.columns)
    groups: list[w.Widget] = []
    for at, col in enumerate(outline.columns):
        # Arrow keys choose each entry on the way. Starting again each time leaves no trail of swaps.
        before = latest.before if latest and latest.at == at else roles
        choice = _Choice(latest.serial + 1 if latest else 1, at, col.role, before)
        titles = {} if col.role else {str(choice): "?"}
        titles |= {
            str(replace(choice, role=role)): title
            for role, (_, title) in _MEANINGS.items()
            if role not in _RARE or role in before
        }
        meaning = w.select(f"{scope}column.{at + 1}", f"Column {at + 1} meaning", str(choice), titles)
        units = {unit: unit for unit in UNITS.get(col.role, ())}
        shown = col.unit if col.unit in units else ""
        unit = w.select(
            f"{scope}unit.{at + 1}", f"Column {at + 1} unit", shown, units if shown else {"": "unit"} | units
        )
        groups.append(w.group("menus" if col.role else "menus unknown", meaning, unit if units else None))
    return groups


def confirmation(outline: Outline, options: Mapping[str, str], scope: str) -> w.Widget:
    """The button that takes the proposed meanings."""
    latest, roles = _latest(options, scope), tuple(col.role for col in outline.columns)
    choice = _Choice(latest.serial + 1 if latest else 1, 0, roles[0], roles)
    return w.button(f"{scope}confirm.{choice}", "Use these columns", primary=True)
