"""A theme is a set of colours, and the style sheet is made from them."""

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from edgescope.common.locations import RESOURCES


@dataclass(frozen=True)
class Theme:
    window: str
    paper: str
    text: str
    muted: str
    border: str
    grid: str
    accent: str
    hover: str
    warning: str
    danger: str
    caution: str
    left: str
    right: str
    midline: str
    other: str


LIGHT = Theme(
    window="#f4f5f7", paper="#ffffff", text="#1b2330", muted="#5f6b7a", border="#d5dae1",
    grid="#e6e9ee", accent="#2563eb", hover="#e3ecfd", warning="#fff4d6", danger="#c92a2a",
    caution="#9a5b00",
    left="#12489e", right="#a8201a", midline="#1f2937", other="#1b6e45",
)  # fmt: skip
DARK = Theme(
    window="#14181f", paper="#1c222b", text="#e4e8ee", muted="#9aa5b4", border="#363f4d",
    grid="#2a323e", accent="#4c8dff", hover="#263a5c", warning="#4a3d16", danger="#ff8787",
    caution="#ffc078",
    left="#86b7ff", right="#ff9b93", midline="#dfe4ea", other="#79d6a4",
)  # fmt: skip
_DARK_PROPERTY = "dark"


def current() -> Theme:
    application = QApplication.instance()
    return DARK if application and application.property(_DARK_PROPERTY) else LIGHT


def apply(dark: bool) -> None:
    application = QApplication.instance()
    if not isinstance(application, QApplication) or application.property(_DARK_PROPERTY) == dark:
        return
    application.setProperty(_DARK_PROPERTY, dark)
    theme, role = current(), QPalette.ColorRole
    palette = QPalette(QColor(theme.paper), QColor(theme.window))
    for colour, roles in (
        (theme.paper, (role.Base, role.ToolTipBase)),
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.accent, (role.Highlight, role.Link, role.Accent)),
        (theme.muted, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tint(theme.muted, 150))
    application.setPalette(palette)
    sheet = Template((RESOURCES / "window.qss").read_text("utf-8"))
    application.setStyleSheet(
        sheet.substitute(asdict(theme), icons=(RESOURCES / "icons").as_posix())
    )


def tint(colour: str, alpha: int) -> QColor:
    faded = QColor(colour)
    faded.setAlpha(alpha)
    return faded


def as_text(colour: str) -> QColor:
    """Make a label's colour readable on the current background."""
    return QColor(colour).lighter(170) if current() is DARK else QColor(colour)


def ink_on(colour: QColor) -> QColor:
    brightness = 0.299 * colour.redF() + 0.587 * colour.greenF() + 0.114 * colour.blueF()
    return QColor("black" if brightness > 0.62 else "white")


def scaled(font: QFont, factor: float, bold: bool = False) -> QFont:
    resized = QFont(font)
    resized.setPointSizeF(font.pointSizeF() * factor)
    resized.setBold(bold)
    return resized
