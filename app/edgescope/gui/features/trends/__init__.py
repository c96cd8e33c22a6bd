"""Trends, the heat map, the oddest values and the plane show the whole recording."""

from functools import partial

from PySide6.QtWidgets import QMenu

from edgescope.gui import widgets
from edgescope.gui.features.trends import actions
from edgescope.gui.features.trends.choice import TrendChoice
from edgescope.gui.features.trends.oddest import OddestModel
from edgescope.gui.features.trends.scan_model import ScanModel
from edgescope.gui.session import Session
from edgescope.gui.widgets.steady import Steady
from edgescope.gui.workbench import Area, DockPlan, Feature, Workbench
from edgescope.gui.workbench.entries import Submenu, on_session, with_window

__all__ = ["FEATURE", "ScanModel"]


def _step(direction: int, session: Session) -> None:
    OddestModel.of(session).step(direction)


def _zoom(factor: float, session: Session) -> None:
    TrendChoice.of(session).zoom(factor)


def _pan(share: float, session: Session) -> None:
    TrendChoice.of(session).pan(share)


def _offer_sets(window: Workbench, menu: QMenu) -> None:
    if window.session:
        actions.offer_sets(menu, TrendChoice.of(window.session))


_VIEWING = [
    with_window("larger_trends", "Larger trends", "Ctrl+T", lambda w, _: w.docks.enlarge("Trends")),
    with_window(
        "float_trends", "Trends in their own window", "Ctrl+Shift+T",
        lambda w, _: w.docks.toggle_floating("Trends"),
    ),
    on_session("trends_in", "Zoom the trends in", "Ctrl+= Ctrl++", partial(_zoom, 3)),
    on_session("trends_out", "Zoom the trends out", "Ctrl+-", partial(_zoom, 1 / 3)),
    on_session("trends_whole", "Trends of the whole recording", "Ctrl+0", partial(_zoom, 1e-9)),
    on_session("trends_earlier", "Earlier trends", "Alt+Left", partial(_pan, -0.5)),
    on_session("trends_later", "Later trends", "Alt+Right", partial(_pan, 0.5)),
]  # fmt: skip


def _offer_viewing(window: Workbench, menu: QMenu) -> None:
    menu.addActions([window.commands[each.id] for each in _VIEWING])


def _build(window: Workbench, session: Session) -> None:
    from edgescope.gui.features.trends import heat_map, oddest_list, plane, trend_view

    docks, oddest = window.docks, oddest_list.OddestList(session)
    docks["Oddest"].hold(oddest, oddest.chooser, oddest.mode)
    docks["Oddest"].tell(OddestModel.of(session).set_watched)
    docks["Edge of chaos"].hold(points := plane.Plane(session))
    docks["Edge of chaos"].tell(points.set_watched)
    lanes, viewing = trend_view.TrendView(session), widgets.menu_button("Zoom and size", "View")
    viewing.menu().aboutToShow.connect(partial(_offer_viewing, window, viewing.menu()))
    docks["Trends"].hold(
        lanes, actions.set_chooser(lanes.choice), viewing, filler=Steady(lanes.status)
    )
    docks["Heat map"].hold(
        heat := heat_map.HeatMap(session), heat.chooser, filler=Steady(heat.status)
    )


FEATURE = Feature(
    docks=[
        DockPlan("Oddest", Area.FINDER),
        DockPlan("Edge of chaos", Area.FINDER),
        DockPlan("Trends"),
        DockPlan("Heat map"),
    ],
    menus={
        ("&File", 31): [
            with_window("export_trends", "Export the trends…", "", actions.ask_to_export)
        ],
        ("A&nalyse", 50): [Submenu("trend_sets", "Set of trends", _offer_sets), *_VIEWING],
        ("A&nalyse", 20): [
            on_session("oddest", "Go to the next oddest value", "X", partial(_step, 1)),
            on_session("less_odd", "Go back among the oddest", "Shift+X", partial(_step, -1)),
        ],
    },
    build=_build,
)
