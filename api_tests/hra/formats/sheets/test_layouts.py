from collections import Counter

import pytest

from api_tests.hra.formats.sheets.layouts import STUDIES, case
from api_tests.hra.formats.sheets.uploads import doubts, figures, post, upload

SEEDS = range(60)


def verdict(study):
    answer = upload(study.route, *study.files)
    if "errors" in answer:
        return "refused", answer
    is_right = figures(answer) == pytest.approx(figures(post(study.route, study.request)), rel=1e-9)
    if doubts(answer):
        return "right, in doubt" if is_right else "wrong, in doubt", answer
    return "right" if is_right else "misread", answer


@pytest.mark.parametrize("route", STUDIES)
def test_no_layout_is_misread_in_silence_and_ordinary_ones_are_read(route):
    ordinary = Counter()
    for seed in SEEDS:
        study = case(route, seed)
        found, answer = verdict(study)
        assert found != "misread", seed
        ordinary[found] += not (study.has_decoy or study.is_foreign)
        if found != "refused":
            again = upload(route, *study.files, layout=answer["reading"])
            assert (again["meta"], doubts(again)) == (answer["meta"], []), seed
    assert ordinary["right"] >= 0.9 * ordinary.total()
