"""Files that ship with PowerDiv: the example tables, the icon and the help pages."""

from pathlib import Path

_FOLDER = Path(__file__).parent

ICON = _FOLDER / "icon.png"

# The window opens on the first.
EXAMPLES = {
    title: _FOLDER / "examples" / f"{name}.powerdiv"
    for title, name in (
        ("Kidney transplants", "kidney"),
        ("Smoking at work", "smoking"),
        ("Boys' dreams", "dream"),
        ("Pneumonia vaccine", "pneumonia"),
        ("Obesity risk", "obesity"),
        ("A verdict that changes with δ", "split-verdict"),
        ("Mendel's peas", "peas"),
        ("A coin", "coin"),
    )
}

HELP = {
    title: _FOLDER / "help" / f"{name}.md"
    for title, name in (
        ("A first lesson", "first-lesson"),
        ("Which statistic?", "which-statistic"),
        ("Keys", "keys"),
    )
}
