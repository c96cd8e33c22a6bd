"""The cleaning around the analysis window is fitted in the background."""

from functools import partial

from edgescope.analysis.cleaning.fit import Component, Fit
from edgescope.analysis.cleaning.fitting import fit_at, stretch_at
from edgescope.common.progress import Progress
from edgescope.display.traces import analysed_middles
from edgescope.gui.jobs import ShownJob, load_libraries
from edgescope.gui.session import Model, Session
from edgescope.gui.session.session import FITTING

_REST = 0.2  # Seconds. A stretch that the user only passes through is not fitted.


class CleaningModel(Model):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.chosen: int | None = None
        """This is the number of the component that is shown."""
        self._wanted: tuple[object, ...] = ()
        self.fitting: ShownJob[Fit] = ShownJob("cleaning", self, self.changed, then=self._announce)
        self.fitting.withdraw(FITTING)

    @property
    def components(self) -> list[Component]:
        """Those that are or would be removed come first, so that a choice does not move a row."""
        every = self.fitting.value.components if self.fitting.value else ()
        return sorted(every, key=lambda each: (not (each.removed or each.proposed), each.number))

    def _start(self) -> None:
        for signal in (
            self._position.window_changed,
            self._position.page_changed,
            self._session.display_changed,
            self._marks.bad_changed,
        ):
            signal.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        recording, position = self._session.recording, self._position
        times = [(position.window_start + position.window_end) / 2]
        if self._session.display.as_analysed:
            page = position.page_start, position.page_start + position.page_length
            times += analysed_middles(recording, *page, self._protocol)
        starts = list(dict.fromkeys(stretch_at(recording, time)[0] for time in times))
        wanted = (self._marks.bad, *starts)
        if wanted == self._wanted:
            return
        if wanted[:2] != self._wanted[:2]:
            self.fitting.withdraw(FITTING)
        delay, self._wanted = _REST if self._wanted else 0, wanted
        self.fitting.submit(partial(self._fit, starts, self._marks.bad), delay)

    def _fit(self, starts: list[float], bad: frozenset[str], progress: Progress) -> Fit:
        load_libraries(progress)
        fits = [fit_at(self._session.recording, self._protocol, bad, t, progress) for t in starts]
        return fits[0]

    def _announce(self, _: Fit) -> None:
        self._session.note_fit()
