"""The reader walks a list of proposals. They count for nothing until they are accepted."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from edgescope.annotations.labels import ARTIFACT_FREE
from edgescope.annotations.model import Change, Mark
from edgescope.annotations.spans import Span, covered_by
from edgescope.common.text import format_length
from edgescope.gui.features.candidates import searches
from edgescope.gui.features.candidates.finder import Finder
from edgescope.gui.features.candidates.proposals import LANE, Kind, Proposal, Verdict
from edgescope.gui.features.candidates.rejections import Rejections
from edgescope.gui.features.candidates.searches import CleanWish
from edgescope.gui.features.candidates.wording import headline, summary
from edgescope.gui.session import Model, Session
from edgescope.gui.session.overlays import Overlay

if TYPE_CHECKING:
    from edgescope.analysis.detection.candidates import Candidate


class CandidatesModel(Model, Overlay):
    lane = LANE
    current: Proposal | None
    proposed: Sequence[Proposal]
    clean_accepted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.finder, self._rejections = Finder(session, self), Rejections.of(session)
        self.verdicts: dict[Proposal, Verdict] = {}
        """These proposals are within the slider's reach, in the list's order."""
        self.shows_rejected = False
        self.wish: CleanWish | None = None
        self._awaited = False
        """The reader has asked for a candidate, and goes to the first that is found."""
        session.overlays.add(self, self.changed)
        self.finder.arrived.connect(self._take_results)
        self._marks.changed.connect(self._judge)
        self._rejections.changed.connect(self._judge)
        self._marks.revisited.connect(self._revisit)
        self._position.page_changed.connect(self._stop_waiting)

    @property
    def listed(self) -> list[Proposal]:
        hidden = None if self.shows_rejected else Verdict.REJECTED
        return [each for each, verdict in self.verdicts.items() if verdict is not hidden]

    @property
    def summary(self) -> str:
        return summary(self.finder, self.verdicts)

    @property
    def leading(self) -> Sequence[str]:
        """They give way to an inspected channel, which would be lost among them."""
        return self.current.channels if self.current and not self._session.inspected else ()

    def show(self, kind: Kind) -> None:
        self.current, self._awaited = None, False
        self.finder.show(kind)
        self.update_list()

    def set_length(self, length: int) -> None:
        self.finder.ranking.set_length(length)
        self._judge()

    def show_rejected(self, shown: bool) -> None:
        self.shows_rejected = shown
        self._judge()

    def update_list(self) -> None:
        """Take in what the scan has found since the list was made."""
        self._rejections.refresh()
        self.finder.take_news()
        if was := self.current:
            self.current = next(filter(was.is_same_event, self.finder.ranking.shown), None)
        self._judge()

    def find_alike(self) -> None:
        """Rank by likeness to one's own marks of the selected mark's label."""
        editor, own = self._session.editor, self._marks.is_own
        chosen = editor.selected or ([self.current.as_mark()] if self.current else [])
        if not chosen or not chosen[0].duration:
            self._messages.hint("First select a mark with a length: click its bar, or press N.")
            return
        label = chosen[0].label
        marks = [m for m in self._marks.in_order if own(m) and m.label == label and m.duration]
        others = [m for m in editor.selected if m.label == label and m not in marks]
        examples = [*marks, *others] or chosen[:1]  # An open candidate serves if nothing else can.
        self.finder.begin(Kind.ALIKE, partial(searches.alike, examples))
        self._await_first()

    def propose_clean(self, near: float, length: float, avoid: Sequence[Span] = ()) -> None:
        """Propose `length` clean seconds near a time, clear of what is marked or rejected."""
        self.wish, marks = CleanWish(near, length, avoid), list(self._marks.in_order)
        self._position.reveal(near, near)  # The scan goes where the page is.
        self._rejections.refresh()
        rejected = covered_by(self._rejections.all, ARTIFACT_FREE)
        self.finder.begin(Kind.CLEAN, partial(searches.clean, self.wish, marks, rejected), near)
        self._await_first()

    def offer_clean(
        self,
        candidates: Sequence["Candidate"],
        near: float | None = None,
        length: float = 300.0,
        avoid: Sequence[Span] = (),
    ) -> None:
        """Show a ready-made proposal. With `near`, any rejection of it leads to another."""
        self.wish = None if near is None else CleanWish(near, length, avoid)
        self.finder.begin(Kind.CLEAN, searches.clean_first(candidates))
        self._await_first()
        if near is not None and any(
            each.is_clean and verdict is Verdict.REJECTED for each, verdict in self.verdicts.items()
        ):
            self.propose_clean(near, length, avoid)

    def step(self, direction: int) -> None:
        """Go on to the next open candidate, or back to the one before, whatever its verdict."""
        if direction > 0 and self._is_detour_over():
            self.show(Kind.SEIZURES)
        self.finder.show(self.finder.kind)
        order = list(self.verdicts)
        place = order.index(self.current) if self.current else -1
        listed, still_open = set(self.listed), set(self.proposed)
        if direction < 0:
            before = [each for each in order[: max(place, 0)] if each in listed]
            self._visit(before[-1] if before else self.current or next(iter(self.listed), None))
        elif ahead := [each for each in order[place + 1 :] if each in still_open]:
            self._visit(ahead[0])
        else:
            self._start_again()

    def choose(self, mark: Mark) -> None:
        if isinstance(mark, Proposal):
            self.current, self._awaited = mark, False
            self._session.editor.select_marks(self._accepted_as(mark))
            self._messages.hint(headline(self._session, mark, self.verdicts[mark]))
            self.changed.emit()

    def go_to(self, proposal: Proposal) -> None:
        """Show its onset, after enough of the background to judge the change."""
        self._position.move_page(proposal.onset - self._position.page_length / 3)
        self._position.move_window(proposal.onset)
        self.choose(proposal)

    def let_go(self) -> None:
        self.current, self._awaited = None, False
        self._take_results()
        self.changed.emit()

    def accept(self) -> None:
        """Mark the candidate, or the stretch that the reader has selected over it."""
        if not (proposal := self._under_review()):
            return
        if self.verdicts[proposal] is Verdict.ACCEPTED:
            self._messages.hint("You have marked this already. G goes to the next.")
            return
        marks, stretch = [proposal.as_mark()], self._session.editor.stretch
        if stretch and stretch[0] < proposal.end and stretch[1] > proposal.onset:
            start, end = stretch
            marks = [replace(marks[0], onset=start, duration=round(end - start, 9))]
        elif proposal.is_clean and self.finder.kind is Kind.CLEAN:
            others = (each for each in self.proposed if each.is_clean and each != proposal)
            marks += [each.as_mark() for each in others]
        name, stack = self._marks.labels[proposal.label].name.lower(), self._marks.undo_stack
        stack.beginMacro(f"accept {name}")
        if rejected := proposal.rejected_as(self._rejections.all):
            self._rejections.restore(rejected)
        self._marks.commit(f"accept {name}", Change(put=tuple(marks)))
        stack.endMacro()
        said = f"Marked {format_length(sum(mark.duration for mark in marks))} as {name}."
        if proposal.is_clean and self.finder.kind is Kind.CLEAN:
            self._session.editor.select_marks(marks[:1])
            self._messages.hint(f"{said} Ctrl+E exports.")
            self.clean_accepted.emit()
        else:
            self._session.editor.select_marks(marks)
            self._go_on(f"{said} To adjust its ends, go back with Shift+G.")

    def reject(self) -> None:
        """Reject the candidate, or restore one that was rejected."""
        if not (proposal := self._under_review()):
            return
        verdict = self.verdicts[proposal]
        if verdict is Verdict.ACCEPTED:
            self._messages.hint("You have marked this. Delete the mark first.")
        elif verdict is Verdict.REJECTED:
            self._rejections.restore(proposal.rejected_as(self._rejections.all))
            self.choose(proposal)
        else:
            self._rejections.reject(replace(proposal.as_mark(), note=""))
            if proposal.is_clean and self.finder.kind is Kind.CLEAN and self.wish:
                self.propose_clean(self.wish.near, self.wish.length, self.wish.avoid)
            else:
                self._go_on("Rejected.")

    def _follow(self) -> None:
        if self._session.is_started and self._watched:
            self.finder.show(self.finder.kind)

    def _start(self) -> None:
        self._follow()

    def _is_detour_over(self) -> bool:
        """G returns to the seizures from a list that has nothing more to decide."""
        if self.finder.kind is Kind.CLEAN and self.current and self.current.is_clean:
            return self.verdicts[self.current] is Verdict.ACCEPTED
        more = self.proposed or self.finder.has_news or self.finder.is_searching
        return not more and self.finder.kind is not Kind.SEIZURES

    def _under_review(self) -> Proposal | None:
        """Nothing is decided unseen: a candidate far from the page is shown again first."""
        proposal, start, length = (
            self.current,
            self._position.page_start,
            self._position.page_length,
        )
        if proposal is None:
            self._messages.hint("Press G to go to a candidate first.")
        elif proposal.end < start - 2 * length or proposal.onset > start + 3 * length:
            self.go_to(proposal)
            return None
        return proposal

    def _go_on(self, said: str) -> None:
        if self.proposed or self.finder.has_news or self.finder.is_searching:
            self.step(1)
        self._messages.hint(f"{said} {self.summary}")

    def _start_again(self) -> None:
        """The end of the list is where newer results can come in without confusion."""
        if self.finder.has_news:
            self.update_list()
        self._visit(next(iter(self.proposed), None))

    def _visit(self, proposal: Proposal | None) -> None:
        if proposal:
            self.go_to(proposal)
        else:
            self._awaited = self.finder.is_searching
            self._messages.hint(self.summary)

    def _await_first(self) -> None:
        self.current = None
        self.update_list()
        self._visit_first()

    def _visit_first(self) -> None:
        """A clean proposal is shown even if it is marked already."""
        first = self.listed if self.finder.kind is Kind.CLEAN else self.proposed
        if self.finder.kind is Kind.CLEAN:
            first = [each for each in first if each.is_clean]
        self._visit(next(iter(first), None))

    def _take_results(self) -> None:
        if self.finder.has_news and (self._awaited or not self.current or not self.proposed):
            self.update_list()
            if self._awaited:
                self._visit_first()

    def _stop_waiting(self) -> None:
        """A reader who has gone elsewhere is not pulled away by a late result."""
        self._awaited = False

    def _revisit(self, start: float, end: float) -> None:
        """After undo, the candidate that is open again is the one under review."""
        touched = Mark(start, end - start, "")
        for each in self.proposed:
            if each.is_same_event(replace(touched, label=each.label)):
                self.go_to(each)
                return

    def _accepted_as(self, proposal: Proposal) -> list[Mark]:
        near = self._marks.between(proposal.onset, proposal.end)
        return proposal.accepted_as(filter(self._marks.is_own, near))

    def _judge(self) -> None:
        rejections = self._rejections.all

        def verdict(proposal: Proposal) -> Verdict:
            if self._accepted_as(proposal):
                return Verdict.ACCEPTED
            return Verdict.REJECTED if proposal.rejected_as(rejections) else Verdict.OPEN

        self.verdicts = {each: verdict(each) for each in self.finder.ranking.shown}
        self.proposed = [each for each, it in self.verdicts.items() if it is Verdict.OPEN]
        if self.current not in self.verdicts:
            self.current = None
        self.changed.emit()
