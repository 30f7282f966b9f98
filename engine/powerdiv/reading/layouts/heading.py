"""The names of a layout's columns, from one header row or several."""

from powerdiv.basics.errors import InputError
from powerdiv.reading.layouts.layout import Layout
from powerdiv.reading.layouts.words import hint_of, is_count_name, stated_size


def check_widths(layout: Layout, separator: str | None) -> None:
    """Refuse a short row unless a header and a label show that it only lacks blanks at its end."""
    last, header = layout.columns[-1], layout.header
    widest = max(layout.body, key=lambda line: len(line.cells))
    is_framed = separator != " " and bool(layout.labels) and any(line[last] for line in header)
    for line in layout.body:
        if len(line.cells) <= last and not is_framed and not (layout.labels and not line[layout.labels[-1]]):
            raise InputError(
                f"Row {line.number} has {len(line.cells)} cells, but row {widest.number} has "
                f"{len(widest.cells)}. Rows must be of equal length."
            )
    if len(header) == 1 and len(header[0].filled) > 1 and len(header[0].cells) <= last:
        raise InputError(
            f"Row {widest.number} has {len(widest.cells)} cells, but the header has {len(header[0].cells)}. "
            "A separator inside a cell needs quotation marks."
        )


def column_names(layout: Layout) -> tuple[list[str], str]:
    """Each column's name, and the name of the variable that spans them."""
    columns = layout.columns
    tiers = [tier for row in layout.header if any(tier := [row[j] for j in columns])]
    if not tiers or (len(tiers) == 1 and len(columns) > 1 and sum(map(bool, tiers[0])) == 1):
        return [""] * len(columns), next((text for tier in tiers for text in tier if text), "")
    names = [next(filter(None, reversed(stack)), "") for stack in zip(*tiers, strict=True)]
    if len(tiers) == 1:
        return names, ""
    if all(not name or stated_size(name) is not None for name in tiers[-1]) and all(tiers[-2]):
        return [f"{upper} {lower}".strip() for upper, lower in zip(tiers[-2], tiers[-1], strict=True)], ""
    if len(set(names)) == len(names):
        spanning = {upper for upper, lower in zip(tiers[-2], tiers[-1], strict=True) if upper and lower}
        return names, spanning.pop() if len(spanning) == 1 else ""
    group = ""
    for k, (upper, lower) in enumerate(zip(tiers[-2], tiers[-1], strict=True)):
        group = upper or group
        is_size = lower == "N" and "n" in tiers[-1]
        if is_size or hint_of(lower) == "percent":
            names[k] = lower
        else:
            names[k] = group if is_count_name(lower) else f"{group} {lower}".strip()
    return names, ""
