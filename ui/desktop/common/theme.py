"""Light and dark colours, and the one style sheet. Widgets ask for a look by their `role`."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from string import Template

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QGuiApplication, QPalette
from PyQt6.QtWidgets import QWidget

from ui.desktop.common.preferences import preferences
from ui.desktop.common.qt import application


@dataclass(frozen=True)
class Colors:
    window: str
    card: str
    line: str
    text: str
    muted: str
    accent: str
    on_accent: str
    accent_wash: str
    good: str
    good_wash: str
    warning: str
    warning_wash: str
    danger: str
    danger_wash: str
    series: tuple[str, ...]


LIGHT = Colors(
    window="#f2f4f6",
    card="#ffffff",
    line="#d3d9df",
    text="#1b242c",
    muted="#56626d",
    accent="#0b62a4",
    on_accent="#ffffff",
    accent_wash="#e1eef8",
    good="#17693c",
    good_wash="#e2f3e8",
    warning="#7d5200",
    warning_wash="#fdf1d3",
    danger="#b3261e",
    danger_wash="#fce7e5",
    series=("#0b62a4", "#c2500a", "#13795b", "#9c3f8a", "#7d6500", "#47525c"),
)
DARK = Colors(
    window="#161b20",
    card="#20272e",
    line="#3a444e",
    text="#e6ebef",
    muted="#a1adb8",
    accent="#6cb6ee",
    on_accent="#0d1a24",
    accent_wash="#1f3649",
    good="#78d19b",
    good_wash="#1d3628",
    warning="#efc368",
    warning_wash="#3d3319",
    danger="#ff9a91",
    danger_wash="#472422",
    series=("#6cb6ee", "#f5a25d", "#5fd0a8", "#e29ad4", "#dcc95c", "#b9c3cc"),
)

_SHEET = Template("""
QToolTip { background: $card; color: $text; border: 1px solid $line; padding: 4px; }
QFrame[role="card"] { background: $card; border: 1px solid $line; border-radius: 8px; }
ChartStack[role="card"]:focus { border-color: $accent; }
QFrame[role="attention"] { background: $accent_wash; border: 1px solid $accent;
    border-radius: 8px; }
QFrame[role="info"] { background: $accent_wash; border-radius: 6px; }
QFrame[role="good"] { background: $good_wash; border-radius: 6px; }
QFrame[role="warning"] { background: $warning_wash; border-radius: 6px; }
QFrame[role="error"] { background: $danger_wash; border-radius: 6px; }
QFrame[role="alarm"] { background: #b3261e; }
QFrame[role="alarm"] QLabel { color: white; font-size: ${large}pt; font-weight: 600; }
QFrame[role="under alarm"] { background: $danger_wash; }
QFrame[role="rail"] { background: $card; border-right: 1px solid $line; }
QFrame[role="bar"] { background: $card; border-bottom: 1px solid $line; }
QFrame[role="ruled"] { border-top: 1px solid $line; margin-top: 4px; padding-top: 8px; }
QLabel { background: transparent; border: none; }
QLabel[role="title"] { font-size: ${title}pt; font-weight: 600; }
QLabel[role="heading"] { font-size: ${large}pt; font-weight: 600; }
QLabel[role="lead"] { font-size: ${large}pt; }
QLabel[role="readout"] { font-size: ${readout}pt; font-weight: 600; }
QLabel[role="strong"] { font-weight: 600; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="good"] { color: $good; background: transparent; }
QLabel[role="warning"] { color: $warning; background: transparent; }
QLabel[role="error"] { color: $danger; background: transparent; }
QLabel[role="badge"] { color: $warning; background: $warning_wash; font-weight: 600;
    border: 1px solid $warning; border-radius: 4px; padding: 2px 8px; }
QPushButton { background: $card; color: $text; border: 1px solid $line; border-radius: 5px;
    padding: 5px 14px; outline: none; }
QPushButton:hover, QPushButton:checked { background: $accent_wash; }
QPushButton:checked { border-color: $accent; }
QPushButton[role="primary"] { background: $accent; color: $on_accent; border-color: $accent;
    font-weight: 600; }
QPushButton[role="danger"] { background: #b3261e; color: white; border-color: #b3261e;
    font-weight: 600; }
QPushButton[role="quiet"] { background: transparent; border-color: transparent; color: $accent;
    padding: 5px 8px; }
QPushButton[role="page"] { background: transparent; border-color: transparent; text-align: left;
    padding: 9px 12px; }
QPushButton[role="page"]:checked { background: $accent_wash; color: $accent; font-weight: 600; }
QPushButton[role="quiet"]:hover, QPushButton[role="page"]:hover { background: $accent_wash; }
QPushButton:focus { border: 1px solid $text; text-decoration: underline; }
QPushButton:disabled { background: $window; color: $faint; border-color: $line; }
QPushButton[role="page"]:disabled, QPushButton[role="quiet"]:disabled {
    background: transparent; border-color: transparent; }
QLineEdit { background: $card; border: 1px solid $line; border-radius: 4px; padding: 4px 6px; }
QLineEdit:focus { border-color: $accent; }
QLineEdit:disabled { background: $window; }
QLineEdit[role="invalid"] { border: 1px dashed $danger; background: $danger_wash; }
QLineEdit[role="large"] { font-size: ${title}pt; }
QToolButton[role="fold"] { border: none; font-weight: 600; padding: 8px 0 2px; }
QToolButton[role="fold"]:focus { text-decoration: underline; }
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked { background: $card;
    border: 1px solid $faint; border-radius: 2px; width: 12px; height: 12px; }
QRadioButton::indicator:unchecked { border-radius: 7px; }
QCheckBox::indicator:unchecked:focus, QRadioButton::indicator:unchecked:focus {
    border-color: $text; background: $accent_wash; }
QMenu { background: $card; border: 1px solid $faint; padding: 3px; }
QMenu::item:selected { background: $accent_wash; color: $text; }
QMenu::item:disabled { color: $faint; }
QComboBox { min-height: 20px; }
QTableView, QTreeView, QListView, QPlainTextEdit { background: $card; border: 1px solid $line;
    gridline-color: $window; selection-background-color: $accent_wash; selection-color: $text; }
QTableView:focus, QTreeView:focus, QListView:focus { border-color: $accent; }
QListView[role="plain"] { border: none; }
QListView[role="plain"]::item { padding: 4px 6px; }
QTableView::item { padding: 0 5px; }
QTableView::item:selected { background: $accent_wash; color: $text; }
QHeaderView { background: $card; }
QHeaderView::section { background: $card; color: $muted; border: none;
    border-bottom: 1px solid $line; padding: 4px 8px; }
QTabWidget::pane { border: none; border-top: 1px solid $line; }
QTabBar::tab { background: transparent; color: $muted; padding: 6px 12px;
    border-bottom: 2px solid transparent; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:disabled { color: $faint; }
QTabBar::tab:focus { background: $accent_wash; }
QScrollBar { background: transparent; margin: 2px; }
QScrollBar:vertical { width: 13px; }
QScrollBar:horizontal { height: 13px; }
QScrollBar::handle { background: $line; border-radius: 4px; min-height: 24px; min-width: 9px; }
QScrollBar::handle:horizontal { min-height: 9px; min-width: 24px; }
QScrollBar::handle:hover { background: $faint; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
QAbstractScrollArea::corner { background: transparent; border: none; }
QScrollArea { border: none; }
QProgressBar { background: $line; border: none; border-radius: 3px; max-height: 6px; }
QProgressBar::chunk { background: $accent; border-radius: 3px; }
QSplitter::handle { background: transparent; }
""")


def colors() -> Colors:
    """The colours in force. Redraw with them on `preferences().theme_changed`."""
    chosen = preferences().theme
    hints = QGuiApplication.styleHints()
    if chosen == "system" and hints is not None:
        return DARK if hints.colorScheme() == Qt.ColorScheme.Dark else LIGHT
    return DARK if chosen == "dark" else LIGHT


def apply_theme() -> None:
    now = colors()
    faint = "#6b7781" if now is DARK else "#929ca5"
    size = max(application().font().pointSizeF(), 9.0)
    sizes = {"large": size * 1.2, "title": size * 1.6, "readout": size * 3.6}
    if not application().styleSheet():
        application().setStyle("Fusion")  # the native styles ignore parts of a palette
    sheet = _SHEET.substitute(asdict(now), faint=faint, **{k: round(v) for k, v in sizes.items()})
    if sheet != application().styleSheet():
        application().setPalette(_palette(now, faint))
        application().setStyleSheet("")  # replacing a sheet restyles a widget once for each parent
        application().setStyleSheet(sheet)


def _palette(now: Colors, faint: str) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(now.card), QColor(now.window))
    for color, roles in (
        (now.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (now.card, (role.Base, role.ToolTipBase)),
        (now.window, (role.AlternateBase,)),
        (now.accent, (role.Highlight, role.Link, role.Accent)),
        (now.on_accent, (role.HighlightedText,)),
        (faint, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(color))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(faint))
    return palette


def set_role(widget: QWidget, role: str) -> None:
    if (widget.property("role") or "") != role:
        widget.setProperty("role", role)
        if style := widget.style():  # a style sheet does not notice a changed property
            style.unpolish(widget)
            style.polish(widget)
