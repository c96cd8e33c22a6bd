"""Every action and choice, declared once. Menus, toolbar and the list of keys derive from here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from edgescope.analysis.traces import SENSITIVITIES
from edgescope.gui.dialogs.export import ExportDialog
from edgescope.gui.dialogs.go_to import GoToDialog
from edgescope.gui.dialogs.help import AboutDialog, KeysDialog
from edgescope.gui.state.review import Review
from edgescope.recording.montage import definitions

if TYPE_CHECKING:
    from edgescope.gui.main_window import MainWindow


@dataclass(frozen=True)
class Command:
    id: str
    text: str
    keys: tuple[str, ...]
    run: Callable[[MainWindow], object]
    needs_recording: bool = False
    is_on: Callable[[MainWindow], bool] | None = None
    """Makes it a switch."""


@dataclass(frozen=True)
class Choice:
    """One field of `Display`, as a submenu and perhaps a toolbar button."""

    id: str
    text: str
    options: dict[Any, str]


@dataclass(frozen=True)
class Slot:
    """A place that is filled when the window runs."""

    id: str
    text: str = ""


def _always(id: str, text: str, keys: str, run: Callable[[MainWindow], object]) -> Command:
    return Command(id, text, tuple(keys.split()), run)


def _on_review(id: str, text: str, keys: str, run: Callable[[Review], object]) -> Command:
    return Command(id, text, tuple(keys.split()), lambda w: w.review and run(w.review), True)


def _with_window(
    id: str, text: str, keys: str, run: Callable[[MainWindow, Review], object]
) -> Command:
    return Command(id, text, tuple(keys.split()), lambda w: w.review and run(w, w.review), True)


def _switch(field: str, text: str, keys: str = "") -> Command:
    def is_on(window: MainWindow) -> bool:
        return bool(window.review and getattr(window.review.display, field))

    def flip(window: MainWindow) -> None:
        if window.review:
            window.review.set_display(**{field: not is_on(window)})

    return Command(field, text, tuple(keys.split()), flip, True, is_on)


def _nudge(seconds: float) -> Callable[[Review], None]:
    return lambda review: review.position.move_window(review.position.window_start + seconds)


def _turn(pages: int) -> Callable[[Review], None]:
    return lambda r: r.position.move_page(r.position.page_start + pages * r.position.page_length)


def _amplify(steps: int) -> Callable[[Review], None]:
    def run(review: Review) -> None:
        index = SENSITIVITIES.index(review.display.sensitivity) - steps
        review.set_display(sensitivity=SENSITIVITIES[min(max(index, 0), len(SENSITIVITIES) - 1)])

    return run


def _toggle_bad(review: Review) -> None:
    if review.pointed:
        review.editor.toggle_bad(review.pointed)
    else:
        review.editor.hint.emit("Point at a channel first, or click its name.")


def _export(window: MainWindow, review: Review) -> None:
    if any(mark.duration for mark in review.marks.in_order):
        ExportDialog(window, review, window.settings).open()
    else:
        review.editor.hint.emit("Nothing to export yet. Select a stretch and press 1, 2 or 3.")


def _hertz(name: str, *corners: float) -> dict[Any, str]:
    return {0.0: f"{name} off"} | {float(corner): f"{name} {corner:g} Hz" for corner in corners}


_TIMEBASES = [f"{n} s/page" for n in (5, 10, 15, 20, 30, 60, 120)] + [
    f"{n} mm/s" for n in (15, 30, 60)
]
Entry = Command | Choice | Slot | None

MENUS: dict[str, tuple[Entry, ...]] = {
    "&File": (
        _always("open", "Open…", "Ctrl+O", lambda w: w.ask_for_recording()),
        Slot("recent", "Open recent"),
        _always("demo", "Open the simulated demo", "", lambda w: w.open_demo()),
        None,
        _with_window("export", "Export segments…", "Ctrl+E", _export),
        None,
        _always("quit", "Quit", "Ctrl+Q", lambda w: w.close()),
    ),
    "&Edit": (
        _on_review("undo", "Undo", "Ctrl+Z", lambda r: r.marks.undo_stack.undo()),
        _on_review("redo", "Redo", "Ctrl+Shift+Z Ctrl+Y", lambda r: r.marks.undo_stack.redo()),
        None,
        _on_review("delete", "Delete mark", "Del Backspace", lambda r: r.editor.delete()),
        _with_window("deselect", "Select nothing", "Esc", lambda w, r: w.drop_selection()),
    ),
    "&View": (
        Choice("montage", "Montage", {key: each.name for key, each in definitions().items()}),
        Choice("sensitivity", "Sensitivity", {step: f"{step} µV/mm" for step in SENSITIVITIES}),
        Choice("timebase", "Timebase", {text: text for text in _TIMEBASES}),
        Choice("low", "Low-frequency filter", _hertz("LFF", 0.1, 0.3, 0.5, 1, 1.6, 3, 5)),
        Choice("high", "High-frequency filter", _hertz("HFF", 15, 30, 35, 50, 70, 100)),
        Choice("notch", "Notch filter", _hertz("Notch", 50, 60)),
        None,
        _on_review("larger", "Larger traces", "Up", _amplify(1)),
        _on_review("smaller", "Smaller traces", "Down", _amplify(-1)),
        _switch("positive_up", "Positive up"),
        _switch("clock_time", "Clock time", "T"),
        _switch("other_channels", "Other channels", "O"),
        None,
        Slot("panels"),
        Command(
            "dark",
            "Dark theme",
            (),
            lambda w: w.toggle_theme(),
            is_on=lambda w: w.settings.flag("dark"),
        ),
    ),
    "&Go": (
        _on_review("forward", "Window 1 s forward", "Right", _nudge(1)),
        _on_review("back", "Window 1 s back", "Left", _nudge(-1)),
        _on_review("forward_fine", "Window 0.1 s forward", "Shift+Right", _nudge(0.1)),
        _on_review("back_fine", "Window 0.1 s back", "Shift+Left", _nudge(-0.1)),
        None,
        _on_review("next_page", "Next page", "PgDown Space", _turn(1)),
        _on_review("previous_page", "Previous page", "PgUp Shift+Space", _turn(-1)),
        _on_review("first_page", "First page", "Home", lambda r: r.position.move_page(0)),
        _on_review(
            "last_page", "Last page", "End", lambda r: r.position.move_page(r.position.duration)
        ),
        _with_window("go_to", "Go to time…", "Ctrl+G", lambda w, r: GoToDialog(w, r).open()),
        None,
        _on_review("next_mark", "Next annotation", "N", lambda r: r.editor.step(1)),
        _on_review("previous_mark", "Previous annotation", "Shift+N", lambda r: r.editor.step(-1)),
    ),
    "&Annotate": (
        Slot("labels"),
        None,
        _on_review(
            "begin",
            "Start a long selection",
            "[",
            lambda r: r.editor.begin_stretch(r.time_or(r.position.window_start)),
        ),
        _on_review(
            "end",
            "End the selection",
            "]",
            lambda r: r.editor.end_stretch(r.time_or(r.position.window_end)),
        ),
        None,
        _on_review("bad", "Channel bad or good", "B", _toggle_bad),
    ),
    "A&nalyse": (
        _switch("as_analysed", "Show the signal as analysed", "A"),
        Choice(
            "map_scale",
            "Map scale",
            {
                "fixed": "Fixed scale",
                "automatic": "Automatic scale",
                "z-score": "z against artifact-free",
            },
        ),
    ),
    "&Help": (
        _always("keys", "Keys", "? F1", lambda w: KeysDialog(w, w.controls.key_list()).open()),
        _always("about", "About EdgeScope", "", lambda w: AboutDialog(w).open()),
    ),
}
TOOLBAR_CHOICES = ("montage", "sensitivity", "timebase", "low", "high", "notch")
