"""Features may use this much of the main window."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu, QToolButton

from edgescope.analysis.protocol import Protocol
from edgescope.annotations.model import login_name
from edgescope.gui import theme, widgets
from edgescope.gui.session import Messages, Session
from edgescope.gui.session.settings import Settings
from edgescope.gui.viewer.overview import Overview
from edgescope.gui.viewer.trace_view import TraceView
from edgescope.gui.workbench.banner import Banner
from edgescope.gui.workbench.docks import Docks
from edgescope.recording.model import Recording

if TYPE_CHECKING:
    from edgescope.gui.workbench.opener import Opener


class Workbench(QMainWindow):
    traces: TraceView
    overview: Overview
    docks: Docks
    opener: "Opener"

    def __init__(self) -> None:
        super().__init__()
        self.settings, self.messages = Settings(self), Messages(self)
        theme.apply(self.settings.flag("dark"))
        self.session: Session | None = None
        self.banner = Banner(self)
        self.commands: dict[str, QAction] = {}
        self.menus: dict[str, QMenu] = {}

    @property
    def rater(self) -> str:
        return self.settings.text("rater") or login_name()

    def show_recording(self, recording: Recording, protocol: Protocol | None = None) -> None:
        """Start a new session. If the recording cannot be shown, the open one stays."""
        raise NotImplementedError

    def use_protocol(self, protocol: Protocol) -> None:
        raise NotImplementedError

    def renew_session(self) -> None:
        """Start again on the open recording, so that everything is measured anew."""
        raise NotImplementedError

    def choice_button(self, choice_id: str, style: str = "") -> QToolButton:
        menu = self.menus[choice_id]
        button = widgets.dropdown(menu, menu.title(), style)
        button.setDefaultAction(self.commands[choice_id])
        return button
