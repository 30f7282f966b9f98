"""What must hold after any edit, for every design, with typed tables and raw data. The edits are seeded."""

import io
import random
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from powerdiv import InputError
from powerdiv.answer.scheduling import settle
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.data import sharing
from powerdiv.documents.file.document_file import decode, encode
from powerdiv.documents.model.document import Document
from powerdiv.report.conclusion import conclusion_of
from study import COLUMNS, ROWS, Study, check_recounts, on_the_command_line

SEEDS = range(3)


@cache
def cases():
    draw, n = np.random.default_rng(5), 1600
    dose, arm = draw.choice(3, n), draw.choice(2, n)
    ill = draw.random(n) < 0.3 + 0.03 * dose + 0.04 * arm
    frame = pd.DataFrame(
        {
            "dose": np.array(["Low", "Medium", "High"])[dose],
            "mg": np.array([0, 5, 40])[dose],
            "arm": np.array(["drug", "placebo"])[arm],
            "ill": np.where(ill, "yes", "no"),
            "later": np.where(draw.random(n) < 0.3 + 0.1 * ill, "yes", "no"),
            "site": draw.choice(["east", "north", "west"], n),
            "sex": draw.choice(["F", "M"], n),
            "goals": np.minimum(draw.poisson(0.9, n), 3),
            "digit": draw.choice(np.arange(1, 10), n, p=np.log10(1 + 1 / np.arange(1, 10))),
            "type": draw.choice(["AA", "Aa", "aa"], n, p=[0.26, 0.48, 0.26]),
            "w": draw.integers(1, 4, n),
        }
    )
    return frame.to_csv(index=False)


@cache
def visits():
    frame = pd.read_csv(io.StringIO(cases()))[:300].reset_index(names="person")
    long = frame.melt(["person", "sex"], ["ill", "later"], "visit", "cough")
    return long.replace({"visit": {"ill": "before", "later": "after"}}).to_csv(index=False)


def raw(rows, columns=None, **choices):
    return Study.raw(cases(), rows=rows, columns=columns, **choices)


# The designs whose hypothesis is no order, and which must therefore keep their p-value.
UNORDERED = {
    "independence": lambda: raw("dose", "site"),
    "one side, with Yates": lambda: raw("arm", "ill").set(alternative="less", yates=True),
    "shares": lambda: raw("dose").type(column_shares=("1.1", "1", "1")),
    "one share, one side": lambda: raw("ill").type(column_shares=("2", "1")).set(alternative="greater"),
    "stated scores": lambda: (
        raw("dose", "ill").design("trend").set(row_scores="0, 5, 40").set(alternative="greater")
    ),
    "scores from labels": lambda: raw("mg", "ill").design("trend").set(alternative="less"),
    "layers": lambda: raw("arm", "ill", layers="site").set(alternative="less"),
    "joint layers": lambda: (study := raw("dose", "ill")).count(study.tabulation.with_layers("site,arm")),
    "trend in layers": lambda: (
        raw("dose", "ill", layers="site")
        .design("trend")
        .set(row_scores="0, 5, 40")
        .set(alternative="greater")
    ),
    "survey": lambda: raw("arm", "ill", survey_weight="w").set(alternative="less"),
    "survey shares": lambda: raw("dose", survey_weight="w").type(column_shares=("1.1", "1", "1")),
    "frequencies": lambda: raw("arm", "ill", weight="w", weight_is_count=True).set(alternative="less"),
}
# These read their labels, so a new name can be a new hypothesis. Moving and transposing cannot.
BY_LABELS = {
    "pairs": lambda: raw("ill", "later").design("paired").set(alternative="greater"),
    "long pairs": lambda: (
        Study.raw(visits(), rows="visit", columns="cough", id="person")
        .design("paired")
        .set(alternative="less")
    ),
    "Poisson": lambda: raw("goals").design("poisson"),
    "binomial": lambda: raw("goals").design("binomial").set(parameter="0.3"),
    "Hardy-Weinberg": lambda: raw("type").design("hardy-weinberg").set(alternative="greater"),
    "Benford": lambda: raw("digit").design("benford"),
}
BY_ORDER = {"scores by place": lambda: raw("dose", "ill").design("trend")}
STUDIES = UNORDERED | BY_LABELS | BY_ORDER


def start(name, is_typed):
    study = STUDIES[name]()
    if is_typed:
        state = replace(study.document.test, direction=None)
        study = Study(Document.of(study.table, state))
    assert study.result.side == (None if (side := study.document.test.alternative) == "two-sided" else side)
    return study


def any_line(study, draw):
    side = draw.choice([side for side in (ROWS, COLUMNS) if study.table.shape[side] > 1] or [ROWS])
    return side, draw.randrange(study.table.shape[side])


def rearrange(study, draw, may_rename=True):
    side, line = any_line(study, draw)
    action = draw.choice(["move", "move", "transpose", *["rename"] * may_rename])
    if action == "move":
        study.move(side, line, draw.randrange(study.table.shape[side]))
    elif action == "rename":
        study.rename(side, line, "".join(draw.choices("bcdfghjk", k=6)))
    else:
        study.transpose()


def do_anything(study, draw):
    """Return whether the step may reach other analyses."""
    side, line = any_line(study, draw)
    tabulation, dataset = study.tabulation, study.dataset
    key = draw.choice([key for key in dataset.categorical(tabulation) if key not in ("w", "visit")])
    label = draw.choice(list(dataset.labels(tabulation, key).values()))
    own = [
        lambda: rearrange(study, draw, may_rename=False),
        lambda: study.merge(side, line, (line + 1) % study.table.shape[side]),
        lambda: study.remove(side, line),
        lambda: study.leave_out(key, label),
        lambda: study.count(tabulation.with_rows(key)),
        lambda: study.count(tabulation.with_columns(draw.choice([key, key, ""]))),
        lambda: study.count(tabulation.with_layers(draw.choice([key, ""]))),
        lambda: study.count(tabulation.toggled(key, draw.choice(dataset.values(tabulation, key)))),
        lambda: study.count(tabulation.unfiltered()),
    ]
    facts = replace(dataset.source.facts(key), missing=tuple(draw.sample(dataset.variables[key], 1)))
    shared = [
        lambda: study.rename(side, line, draw.choice(["Other", "Rest", "NA", "", "Total", "yes"])),
        lambda: study.type(column_title=draw.choice(["Outcome", "Dose, mg", ""])),
        lambda: study.take(
            sharing.with_codings_shared(study.document, dataset, tabulation, [tabulation.rows])
        ),
        lambda: (
            len(dataset.values(tabulation, key)) > 2
            and study.take(sharing.with_facts(study.document, dataset, facts))
        ),
    ]
    action = draw.choice(own + shared)
    with suppress(InputError):
        action()
    if study.tabulation.is_detached:
        with suppress(InputError):
            study.count(replace(study.tabulation, is_detached=False))
    return action in shared


@pytest.mark.parametrize("is_typed", [True, False])
@pytest.mark.parametrize("name", [*UNORDERED, *BY_LABELS])
def test_moving_transposing_and_renaming_keep_the_p_value(name, is_typed):
    for seed in SEEDS:
        study, draw = start(name, is_typed), random.Random(seed)
        p = study.p
        for _ in range(8):
            rearrange(study, draw, may_rename=name in UNORDERED)
            assert study.p == pytest.approx(p, rel=1e-9, abs=0)
            assert "p-value has changed" not in study.said and not study.tabulation.is_detached


@pytest.mark.parametrize("is_typed", [True, False])
@pytest.mark.parametrize("name", [*BY_ORDER, "Poisson", "Hardy-Weinberg", "pairs"])
def test_where_order_or_labels_are_the_hypothesis_the_change_is_told(name, is_typed):
    changes = 0
    for seed in SEEDS:
        study, draw = start(name, is_typed), random.Random(seed)
        for _ in range(8):
            before = study.result and study.p
            rearrange(study, draw)
            if before and study.result:
                is_changed = study.p != pytest.approx(before, rel=1e-9, abs=0)
                assert ("p-value has changed" in study.said) == is_changed or before == pytest.approx(1)
                changes += is_changed
    assert changes or name not in BY_ORDER


@pytest.mark.parametrize("name", STUDIES)
def test_a_filter_and_its_removal_restore_the_whole_answer(name):
    for seed in SEEDS:
        study, draw = start(name, False), random.Random(seed)
        study.type(**{"row_title" if study.tabulation.columns else "column_title": "A title"})
        for _ in range(3):
            rearrange(study, draw, may_rename=name in UNORDERED)
        before, p = study.document.front, study.p
        for key in ("sex", study.tabulation.columns if study.tabulation.id else study.tabulation.rows):
            values = study.dataset.values(study.tabulation, key)
            tabulation = study.tabulation
            for value in draw.sample(values, max(len(values) - 1, 1)):
                tabulation = tabulation.toggled(key, value)
            with suppress(InputError):
                study.count(tabulation)
        assert study.tabulation.where and study.table != before.table
        study.count(study.tabulation.unfiltered())
        assert (study.document.front, study.p) == (before, p)


@pytest.mark.parametrize("name", STUDIES)
def test_analyses_stay_apart_and_equal_their_recounts(name):
    for seed in SEEDS:
        study, draw = start(name, False).compare("sex").duplicate(), random.Random(seed)
        for _ in range(14):
            study.show(draw.choice([0, 1]))
            before = study.document
            if not do_anything(study, draw):
                assert [each for each in study.document.analyses if each is not study.document.front] == [
                    each for each in before.analyses if each is not before.front
                ]
            check_recounts(study.document, lambda _, study=study: study.dataset)
            assert decode(encode(study.document)) == study.document


@pytest.mark.parametrize("is_typed", [True, False])
@pytest.mark.parametrize("name", STUDIES)
def test_the_command_line_gives_the_saved_document_the_same_conclusion(name, is_typed, tmp_path):
    study, draw = start(name, is_typed), random.Random(name)
    for _ in range(4):
        rearrange(study, draw, may_rename=name in UNORDERED)
    own = conclusion_of(settle(study.result, TaskControl()))
    assert (
        on_the_command_line(study.document, tmp_path / "a.powerdiv")["conclusion"]["sentence"] == own.sentence
    )
