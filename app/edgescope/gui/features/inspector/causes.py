"""The causes of the inspected value are shaded on the traces, and can be turned into marks."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from edgescope.analysis.explaining.outliers import artifact_free_spans
from edgescope.annotations.labels import ARTIFACT
from edgescope.annotations.model import Change, Mark
from edgescope.annotations.spans import Span
from edgescope.common.progress import Progress
from edgescope.gui.features.inspector.model import InspectorModel
from edgescope.gui.jobs import Priority, ShownJob
from edgescope.gui.session import Model, Session
from edgescope.gui.session.overlays import Overlay, Shade

if TYPE_CHECKING:
    from edgescope.analysis.explaining.causes import Account, Cause

_REST = 0.08  # Seconds.
_LOOKING = "Looking for causes…"
_FEW_CHANNELS = 2


def of_the_brain(cause: "Cause") -> bool:
    from edgescope.analysis.explaining.causes import OF_THE_BRAIN

    return cause.kind in OF_THE_BRAIN


class CausesModel(Model, Overlay):
    shaded = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._inspector = InspectorModel.of(session)
        self.job: ShownJob[Account] = ShownJob("causes", self, self.changed, Priority.LIVE)
        self.index = 0
        self._clean: list[Span] = []
        self._warned_of = ""
        self.changed.connect(self._shade)
        self._inspector.changed.connect(self._shade)
        self._inspector.moved.connect(self._follow)
        session.playing_changed.connect(self._follow)
        self._marks.settled.connect(self._follow_marks)
        session.overlays.add(self, self.shaded)
        self._follow_marks()

    @property
    def account(self) -> "Account | None":
        """There is none while the inspector still shows an earlier window."""
        steps = self._inspector.job
        return self.job.value if steps.value and not steps.busy else None

    @property
    def causes(self) -> tuple["Cause", ...]:
        return self.account.causes if self.account else ()

    def pick(self, index: int) -> None:
        self.index, self._warned_of = index, ""
        self.changed.emit()

    def pick_next(self) -> None:
        if self._chosen():
            self.pick((self.index + 1) % len(self.causes))

    def channels_of(self, cause: "Cause") -> tuple[str, ...]:
        return cause.electrodes or (self._inspector.channels[self._inspector.row].key,)

    def mark_artifact(self) -> None:
        if not (cause := self._chosen()) or self._warns(cause, "mark it as an artifact"):
            return
        editor, channels = self._session.editor, self.channels_of(cause)
        start, end = editor.on_grid(cause.start), editor.on_grid(cause.end)
        before = self._marks.undo_stack.index()
        rater = self._marks.store.rater
        editor.add(Mark(start, round(end - start, 9), ARTIFACT, channels, rater, cause.kind))
        if self._marks.undo_stack.index() != before:
            where = f"{self._session.span_text(start, end)} in {self._named(channels)}"
            self._messages.hint(f"Marked {where} as an artifact.")

    def mark_bad(self) -> None:
        if not (cause := self._chosen()):
            return
        channels = tuple(name for name in self.channels_of(cause) if name not in self._marks.bad)
        named = self._named(channels)
        if cause.kind == "edge":
            self._messages.hint("No channel is to blame for an edge of the recording.")
        elif not channels:
            self._messages.hint("Its channels are marked bad already.")
        elif not self._warns(cause, f"mark {named} bad", len(channels)):
            self._marks.commit(f"mark {named} bad", Change(bad=dict.fromkeys(channels, True)))
            self._messages.hint(f"Marked {named} bad for the whole recording.")

    def _named(self, channels: tuple[str, ...]) -> str:
        many = len(channels) > 6
        return f"{len(channels)} channels" if many else self._session.spelled(", ".join(channels))

    def _warns(self, cause: "Cause", deed: str, channels: int = 1) -> bool:
        """Ask for a second press before the brain's activity, or much of the head, is left out."""
        doubt = "This cause is not one channel’s fault." if channels > _FEW_CHANNELS else ""
        if of_the_brain(cause):
            doubt = f"This {cause.kind} may be the brain’s own activity."
        if not doubt or self._warned_of == deed:
            return False
        self._warned_of = deed
        self._messages.hint(f"{doubt} Press again to {deed} all the same.")
        return True

    def _chosen(self) -> "Cause | None":
        if self.causes:
            return self.causes[self.index]
        if not self._inspector.is_watched:
            self._messages.hint("Inspect a value first: point at a trace and press I.")
        else:
            self._messages.hint(self.job.status or "No cause was found for this value.")
        return None

    def _follow_marks(self) -> None:
        clean = artifact_free_spans(self._marks.in_order, self._marks.store.rater)
        if clean != self._clean:
            self._clean = clean
            self._follow()

    def _follow(self) -> None:
        inspector = self._inspector
        self.index, self._warned_of = 0, ""
        self.job.cancel()
        if self._session.playing:
            self.job.withdraw("Causes are sought once the pages stop turning.")
            return
        self.job.withdraw(_LOOKING)
        if inspector.is_watched and inspector.channels:
            subject = self._position.window_start, inspector.row, inspector.metric
            self.job.submit(partial(self._explain, subject, self._marks.bad, self._clean), _REST)

    def _explain(
        self,
        subject: tuple[float, int, str],
        bad: frozenset[str],
        clean: list[Span],
        progress: Progress,
    ) -> "Account":
        analyzer = self._analyzer(bad, progress)
        from edgescope.analysis.explaining.causes import explain_value

        return explain_value(analyzer, *subject, progress, clean or None)

    def _shaded_channels(self, cause: "Cause") -> tuple[str, ...]:
        """A widespread cause names only its strongest electrodes, but it is on this trace too."""
        channels, inspected = self.channels_of(cause), self._inspector.channels[self._inspector.row]
        return channels if inspected.named_in(channels) else (*channels, inspected.name)

    def _shade(self) -> None:
        shades = tuple(
            Shade(
                cause.start,
                cause.end,
                self._shaded_channels(cause),
                f"{index + 1} {cause.kind.capitalize()}",
                index == self.index,
            )
            for index, cause in enumerate(self.causes)
        )
        if shades != self.shades:
            self.shades = shades
            self.shaded.emit()
