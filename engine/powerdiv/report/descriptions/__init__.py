"""This package describes each kind of test in words: its names, its figures, its working and its sources.

The answer card, the sentence, the steps and the report ask `describe` for a result's description, and then print
any test alike. A new kind of test needs a `TestResult` in `answer.tested`, and a `Description` here.
"""

from powerdiv.answer.result import Result
from powerdiv.answer.tested import FamilyResult, LinearResult, SurveyResult, TestResult
from powerdiv.report.descriptions.base import Description
from powerdiv.report.descriptions.family import FamilyDescription
from powerdiv.report.descriptions.linear import LinearDescription
from powerdiv.report.descriptions.survey import SurveyDescription

_DESCRIPTIONS: dict[type[TestResult], type[Description]] = {
    FamilyResult: FamilyDescription,
    LinearResult: LinearDescription,
    SurveyResult: SurveyDescription,
}


def describe(result: Result) -> Description:
    """Return the description of the test that a result's verdict speaks of."""
    return _DESCRIPTIONS[type(result.tested)](result)
