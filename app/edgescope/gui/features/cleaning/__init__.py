"""The user sees what a protocol's cleaning removes, and may overrule it."""

from functools import partial

from edgescope.gui import widgets
from edgescope.gui.session import Session
from edgescope.gui.workbench import DockPlan, Feature, Shown, Workbench
from edgescope.gui.workbench.entries import Command


def _is_overlaid(window: Workbench) -> bool:
    display = window.session and window.session.display
    return bool(display and display.as_analysed and display.before_cleaning)


def _flip_overlay(window: Workbench) -> None:
    if not (session := window.session):
        return
    overlaid = bool(session.protocol.cleaning) and not _is_overlaid(window)
    if session.protocol.cleaning:
        session.set_display(as_analysed=overlaid, before_cleaning=overlaid)
    else:
        session.set_display()  # This takes the menu's tick back.
        session.messages.hint(f"The protocol {session.protocol.name} does not clean.")


def _renew(window: Workbench, chosen: int) -> None:
    """A new session has no value left from before the user's choice."""
    from edgescope.gui.features.cleaning.model import CleaningModel

    if not (window.session and window.session.protocol.fitted_steps):
        return
    display = window.session.display
    window.renew_session()
    if session := window.session:
        CleaningModel.of(session).chosen = chosen
        session.set_display(
            as_analysed=display.as_analysed, before_cleaning=display.before_cleaning
        )


def _build(window: Workbench, session: Session) -> None:
    dock = window.docks["Cleaning"]
    dock.needed = bool(session.protocol.fitted_steps)
    if not dock.needed:
        dock.hold(widgets.Panel())
        return
    from edgescope.gui.features.cleaning.overruling import Overruling
    from edgescope.gui.features.cleaning.panel import CleaningPanel

    if not (overruling := session.marks.findChild(Overruling)):
        overruling = Overruling(session.marks)
        overruling.stored.connect(partial(_renew, window))
        overruling.refused.connect(window.messages.notify)
    panel = CleaningPanel(session, overruling, partial(_flip_overlay, window))
    dock.hold(panel, panel.overlay, filler=panel.summary)


FEATURE = Feature(
    docks=[DockPlan("Cleaning", shown=Shown.WHEN_NEEDED, lines=12)],
    menus={
        ("A&nalyse", 12): [
            Command(
                "before_cleaning",
                "Show the signal before and after cleaning",
                (),
                _flip_overlay,
                True,
                _is_overlaid,
            )
        ]
    },
    build=_build,
)
