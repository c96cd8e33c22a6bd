from edgescope.gui.viewer.backdrop import BackdropView


class Counting(BackdropView):
    fronts = 0

    def paint_backdrop(self, painter):
        pass

    def paint_front(self, painter):
        self.fronts += 1


def test_a_move_to_the_pixel_that_it_had_before_a_zoom_is_painted(qtbot):
    qtbot.addWidget(view := Counting("Strip"))
    view.show()
    for step in (lambda: view.update_at(50), view.redraw, lambda: view.update_at(50)):
        before = view.fronts
        step()
        qtbot.waitUntil(lambda before=before: view.fronts > before, timeout=2000)
