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
        ("Pairs: approval, asked twice", "approval"),
        ("Trend: drinking in pregnancy", "drinking"),
        ("Layers: Simpson's paradox", "stones"),
        ("Survey: weights and clusters", "households"),
        ("Poisson: alpha particles", "particles"),
        ("Hardy-Weinberg: tiger moths", "moths"),
    )
}

LESSON = _FOLDER / "help" / "first-lesson.md"

HELP = {
    title: _FOLDER / "help" / f"{name}.md"
    for title, name in (
        ("Which design?", "which-design"),
        ("Which statistic?", "which-statistic"),
        ("Keys", "keys"),
    )
}
