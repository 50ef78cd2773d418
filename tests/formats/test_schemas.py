import json
from dataclasses import replace
from importlib.resources import files

import pytest
from jsonschema import Draft202012Validator

from tests.formats.known import PAPER, ROWS, SAMPLES, STORED, awkward, schedule_of
from tests.formats.test_certificates import PROOFS, certificate
from tests.truth import ALL_RULES, SHAPES, tiny, tiny_plant
from uprms.formats import read_schedule, schedule_document, write, write_certificate


def faults(kind, document, version=1):
    schema = json.loads((files("uprms.formats") / "schemas" / f"{kind}-{version}.schema.json").read_text())
    Draft202012Validator.check_schema(schema)
    return [error.message for error in Draft202012Validator(schema).iter_errors(document)]


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def test_written_instances_fit_their_schema(tmp_path):
    for instance in [
        awkward(),
        *(tiny(seed, ALL_RULES[seed % 4], shape) for seed, shape in enumerate(SHAPES)),
    ]:
        write(instance, tmp_path / "i.json")
        assert faults("instance", load(tmp_path / "i.json")) == []


def test_written_plants_fit_their_schema(tmp_path):
    for seed in range(20):
        write(tiny_plant(seed), tmp_path / "i.json")
        assert faults("instance", load(tmp_path / "i.json"), 2) == []
    stored = load(STORED / "instance-2.json")
    assert (
        faults("instance", stored, 2)
        == faults("instance", load(STORED / "instance-1.json") | {"format": stored["format"]}, 2)
        == []
    )
    for wrong in (
        {"objective": {"cost": 1}},
        {"objective": {"setup": 0}},
        {"setup": []},
        {"time": {"unit": "moon"}},
    ):
        assert faults("instance", stored | wrong, 2)


def test_written_schedules_fit_their_schema():
    unconfirmed = replace(read_schedule(SAMPLES / "counted.txt", PAPER), makespan=70)
    for schedule in (schedule_of(ROWS), schedule_of(ROWS, 78), unconfirmed):
        assert faults("schedule", schedule_document(schedule, PAPER)) == []


@pytest.mark.parametrize("proof", PROOFS)
def test_written_certificates_fit_their_schema(tmp_path, proof):
    write_certificate(certificate(proof), tmp_path / "c.json")
    assert faults("certificate", load(tmp_path / "c.json")) == []


@pytest.mark.parametrize(
    ("kind", "key"), [("instance", "jobs"), ("schedule", "jobs"), ("certificate", "schedule")]
)
def test_the_schemas_refuse_unknown_keys_and_wrong_types(kind, key):
    document = load(STORED / f"{kind}-1.json")
    assert faults(kind, document) == []
    assert faults(kind, document | {"extra": 1})
    assert faults(kind, document | {key: [document[key][0] | {"release": True, "start": True}]})


@pytest.mark.parametrize("path", sorted(STORED.glob("certificate-2-*.json")), ids=lambda path: path.stem)
def test_stored_certificates_of_version_2_fit_their_schema(path):
    assert faults("certificate", load(path), 2) == []
