"""A random instance in a random mix of layouts comes back the same, or there is a question.

True answers to the questions then lead to the same instance. UPRMS_LAYOUTS sets how many are drawn.
"""

import os

import pytest

from tests.formats.instances.tables.planner import Planner, facts
from uprms.formats import read
from uprms.formats.answers import Question

COUNT = int(os.environ.get("UPRMS_LAYOUTS", "120"))


def read_with_true_answers(planner, path):
    answers = {}
    while True:
        try:
            return read(path, answers=answers, objective="tardiness"), len(answers)
        except Question as question:
            answer = planner.answer(question)
            assert not answer.keys() & answers.keys(), f"asked again: {question}"
            answers |= answer


@pytest.mark.parametrize("part", range(4))
def test_the_same_instance_or_a_question_and_never_another(tmp_path, part):
    seeds, unasked = range(part, COUNT, 4), 0
    for seed in seeds:
        planner, folder = Planner(seed), tmp_path / str(seed)
        folder.mkdir()
        instance, questions = read_with_true_answers(planner, planner.save(folder))
        assert facts(instance) == facts(planner.it), seed
        unasked += not questions
    assert len(seeds) / 4 < unasked < len(seeds)
