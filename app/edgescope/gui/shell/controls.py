"""Menus and toolbar are built from the declared actions, and kept in step with the session."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from edgescope.gui.session import Session
from edgescope.gui.shell.commands import MENUS
from edgescope.gui.shell.toolbar import Toolbar
from edgescope.gui.workbench.entries import Choice, Command, Entry, Submenu
from edgescope.gui.workbench.feature import Menus
from edgescope.gui.workbench.workbench import Workbench
from edgescope.recording.montages.definitions import definitions


class Controls(QObject):
    def __init__(self, window: Workbench, declared: Sequence[Menus]) -> None:
        super().__init__(window)
        self._window = window
        self.actions, self.menus = window.commands, window.menus
        self._commands: list[Command] = []
        self._choices: list[Choice] = []
        self._label_actions = {key: self._label_action(key) for key in range(1, 10)}
        for title in MENUS:
            self.menus[title] = window.menuBar().addMenu(title)
        groups: dict[str, int] = {}
        sections = (section for menus in declared for section in menus.items())
        for (title, place), entries in sorted(sections, key=lambda section: section[0]):
            if groups.get(title) not in (None, place // 10):
                self.menus[title].addSeparator()
            groups[title] = place // 10
            for entry in entries:
                self._add(self.menus[title], entry)
        self.toolbar = Toolbar(window)
        self.refresh()

    def follow(self, session: Session) -> None:
        session.display_changed.connect(self.refresh)
        session.marks.labels_changed.connect(self.refresh)
        session.marks.undo_stack.indexChanged.connect(self._refresh_undo)
        self.refresh()

    def refresh(self) -> None:
        window, session = self._window, self._window.session
        for command in self._commands:
            self.actions[command.id].setEnabled(bool(session) or not command.needs_recording)
            if command.is_on:
                self.actions[command.id].setChecked(command.is_on(window))
        for choice in self._choices:
            self._refresh_choice(choice, session)
        self._refresh_labels()
        self._refresh_undo()

    def _add(self, menu: QMenu, entry: Entry) -> None:
        if isinstance(entry, Command):
            self._add_command(menu, entry)
        elif isinstance(entry, Choice):
            self._add_choice(menu, entry)
        elif isinstance(entry, Submenu):
            self.menus[entry.id] = menu.addMenu(entry.text)
            self.menus[entry.id].aboutToShow.connect(partial(self._refill, entry))
        elif entry == "labels":
            menu.addActions(list(self._label_actions.values()))
        else:
            menu.addActions([dock.toggleViewAction() for dock in self._window.docks.values()])

    def _refill(self, submenu: Submenu) -> None:
        self.menus[submenu.id].clear()
        submenu.fill(self._window, self.menus[submenu.id])

    def _add_command(self, menu: QMenu, command: Command) -> None:
        self.actions[command.id] = action = menu.addAction(command.text)
        action.setShortcuts([QKeySequence(key) for key in command.keys])
        action.setData(command.text)
        action.setCheckable(command.is_on is not None)
        action.triggered.connect(lambda: command.run(self._window))
        self._window.addAction(action)
        self._commands.append(command)

    def _add_choice(self, menu: QMenu, choice: Choice) -> None:
        self.menus[choice.id] = submenu = menu.addMenu(choice.text)
        submenu.setToolTipsVisible(True)
        QActionGroup(submenu)
        self.actions[choice.id] = QAction(self, toolTip=choice.text)  # The face of its buttons.
        self._choices.append(choice)

    def _choose(self, field: str, value: Any, _: bool = False) -> None:
        if self._window.session:
            self._window.session.set_display(**{field: value})

    def _offer(self, menu: QMenu, choice: Choice) -> None:
        """The user's own montages come and go, so the options are checked each time."""
        if [option.data() for option in menu.actions()] != list(choice.options):
            menu.clear()
            for value, text in choice.options.items():
                option = menu.addAction(text)
                option.setData(value)
                option.setCheckable(True)
                option.setActionGroup(menu.findChild(QActionGroup))  # type: ignore[arg-type]
                option.triggered.connect(partial(self._choose, choice.id, value))

    def _refresh_choice(self, choice: Choice, session: Session | None) -> None:
        menu, face = self.menus[choice.id], self.actions[choice.id]
        as_analysed = session and session.display.as_analysed
        overruled = as_analysed and choice.id in ("montage", "low", "high", "notch")
        for each in (menu, face):
            each.setEnabled(bool(session and not overruled))
        face.setText(choice.text)
        self._offer(menu, choice)
        if not session:
            return
        reasons = session.unavailable_montages if choice.id == "montage" else {}
        for option, (value, text) in zip(menu.actions(), choice.options.items(), strict=True):
            text = text.replace("µV", session.amplitude_unit).replace("&", "&&")
            option.setText(f"{text} — {reasons[value]}" if value in reasons else text)
            option.setEnabled(value not in reasons)
            # Most users have no MEG, and need not be told so.
            option.setVisible(not (value in reasons and definitions()[value].unit))
            if value == getattr(session.display, choice.id):
                option.setChecked(True)
                face.setText(text)

    def _label_action(self, key: int) -> QAction:
        self.actions[f"label_{key}"] = action = QAction(self)
        action.setShortcut(str(key))
        action.triggered.connect(partial(self._label, key))
        self._window.addAction(action)
        return action

    def _label(self, key: int, _: bool = False) -> None:
        session = self._window.session
        if session and (label := session.marks.labels.with_key(key)):
            session.editor.label(label.id)

    def _refresh_labels(self) -> None:
        session = self._window.session
        for key, action in self._label_actions.items():
            label = session.marks.labels.with_key(key) if session else None
            action.setVisible(bool(label))
            if label:
                action.setText(label.name.replace("&", "&&"))
                action.setToolTip(f"Label the selection, or else the analysis window ({key})")
        self.toolbar.show_labels(session.marks.labels if session else None)

    def _refresh_undo(self) -> None:
        if session := self._window.session:
            stack = session.marks.undo_stack
            for name, possible, text in (
                ("undo", stack.canUndo(), stack.undoText()),
                ("redo", stack.canRedo(), stack.redoText()),
            ):
                self.actions[name].setEnabled(possible)
                self.actions[name].setText(f"{name.title()} {text}".replace("&", "&&").strip())
