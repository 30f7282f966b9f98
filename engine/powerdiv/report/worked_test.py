"""This module puts together the numbered steps that work out a test with the user's own counts."""

from powerdiv.answer.result import Result
from powerdiv.report.count_tables import observed
from powerdiv.report.descriptions import describe
from powerdiv.report.model import Block, Heading, Paragraph
from powerdiv.report.prose import wording
from powerdiv.report.steps.decision_steps import extra
from powerdiv.report.steps.family_steps import Steps


def analysis_steps(result: Result, method: str) -> list[Block]:
    """Return the steps of the test that bears the verdict, under the name and by the formula of a textbook.

    `method` can name an integral or an approximation, by which the p-value is then worked as an extra.
    """
    description, (null, alternative) = describe(result), result.hypotheses
    steps: Steps = {"Hypotheses": [Paragraph(f"H₀: {null}"), Paragraph(f"H₁: {alternative}")]}
    steps |= description.with_decision(description.working())
    steps["Conclusion"] = _conclusion(result)
    blocks: list[Block] = [Heading(wording.test_name(result), 2)]
    for number, title in enumerate(filter(steps.get, steps), 1):
        blocks += [Heading(f"{number}. {title}", 3), *steps[title]]
    return blocks + description.beside() + extra(result, method)


def steps_to_hand_in(result: Result, method: str) -> list[Block]:
    """Return the steps with their table of counts, for use away from the window."""
    title, *steps = analysis_steps(result, method)
    return [title, observed(result.design.table), *steps]


def _conclusion(result: Result) -> list[Block]:
    decision = {True: "Reject H₀.", False: "Do not reject H₀.", None: "No decision is made about H₀."}
    borderline = [note.message for note in wording.notes_of(result) if note.code == "verdicts-differ"]
    stop = "" if result.verdict.obstacle == "pending" else "."  # That headline ends in an ellipsis.
    return [
        Paragraph(" ".join([wording.grounds(result), *borderline])),
        Paragraph(f"{decision[result.verdict.significant]} {wording.headline(result)}{stop}"),
    ]
