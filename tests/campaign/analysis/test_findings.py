import json

import pytest

from tests.campaign.helpers import comparison_of, row, simple
from uprms.campaign.inputs.instances import Source
from uprms.formats import read


@pytest.mark.parametrize(
    ("makespan", "bound", "claims", "kinds"),
    [
        (75, 75, (75, 75), []),
        (80, 70, (75, 78), []),
        (75, 70, (80, 80), ["refuted_lower"]),
        (340, 337, (None, 336), ["refuted_upper"]),
        (None, 337, (336, 336), ["refuted_upper"]),
        (77, 70, (75, 78), ["new_best"]),
        (75, 70, (75, 78), ["new_best"]),
        (78, 78, (75, 78), ["new_bound"]),
        (7.8, 7.8, (7.8, 7.8), []),
        (75, 70, (None, None), []),
    ],
)
def test_a_reference_is_set_against_schedules_and_bounds(makespan, bound, claims, kinds):
    comparison = comparison_of(row("x", makespan, bound), claims=claims)
    assert [finding.kind for finding in comparison.findings] == kinds


def test_a_rejected_schedule_refutes_nothing_and_infeasibility_refutes_any_makespan():
    assert not comparison_of(row("x", status="rejected", rejected_makespan=72), claims=(78, 78)).findings
    (finding,) = comparison_of(row("x", status="infeasible"), claims=(None, 78)).findings
    assert finding.kind == "refuted_upper"


@pytest.mark.parametrize(
    "wrong", [row("x", 80, 80), row("x", status="infeasible"), row("x", 78, contradiction="80 is above 78")]
)
def test_a_contradicted_bound_is_reported_and_counts_for_nothing(wrong):
    comparison = comparison_of(wrong, row("y", 78, 60), claims=(60, 78))
    assert [finding.kind for finding in comparison.findings] == ["contradiction"]
    assert comparison.standings[0].lower_bound == 60
    assert comparison.summaries["x"].proved == 0


def test_a_contradiction_is_saved_with_the_instance_and_both_answers(tmp_path):
    rows = (row("x", 8, 8, instance="../a"), row("y", 7, instance="../a"), row("z", 9, instance="../a"))
    schedules = {each.key: json.dumps({"makespan": each.makespan}) for each in rows}
    comparison = comparison_of(*rows, _sources={"../a": Source("../a", simple())}, _schedules=schedules)
    (place,) = comparison.save_contradictions(tmp_path / "saved")
    assert place.parent == tmp_path / "saved"
    assert read(place / "instance.json").content_hash() == simple().content_hash()
    answers = [json.loads(text) for text in (place / "answers.jsonl").read_text().splitlines()]
    assert [(answer["contender"], answer["makespan"]) for answer in answers] == [("x", 8), ("y", 7)]
    assert sorted(json.loads(file.read_text())["makespan"] for file in place.glob("schedule-*")) == [7, 8]
