"""Weights within their share of one resource need no search."""

import pytest

from tests.validate.proofs.checking import shows
from uprms import Instance
from uprms.model import ConfigurationProof, Window
from uprms.validate.certificate import check_proof
from uprms.validate.proofs import configuration
from uprms.validate.proofs.facts import Refuted

# The second resource is the scarce one: the jobs need 2 x 5 + 1 x 6 + 2 x 4 = 24 of it, at 3 in a tick.
JOBS = Instance.from_arrays(
    [[5, 5], [6, 6], [4, 4]], capacity=[1, 3, 0], demand=[[0, 2, 0], [1, 1, 0], [0, 2, 0]]
)


def energy(tick):
    return ConfigurationProof((10, 6, 8), (Window(0, tick),))


def test_a_resources_energy_is_confirmed_without_a_search(monkeypatch):
    searches = []
    monkeypatch.setattr(configuration, "any_outweighs", lambda *given: searches.append(given))
    check_proof(JOBS, energy(3), 8, 600)
    assert searches == []


def test_a_tick_that_is_priced_too_low_is_refuted():
    with pytest.raises(Refuted, match="outweighs"):
        check_proof(JOBS, energy(2), 12, 600)


def test_demands_times_prices_do_not_overflow():
    instance = Instance.from_arrays([[1, 1]] * 2, capacity=[10**9], demand=[[1], [1]])
    with pytest.raises(Refuted, match="outweighs"):
        check_proof(instance, ConfigurationProof((2**62, 2**62), (Window(0, 2**62),)), 2, 600)


def test_a_price_is_not_rounded_up():
    instance = Instance.from_arrays([[1]], capacity=[1], demand=[[1]])
    with pytest.raises(Refuted, match="outweighs"):
        check_proof(instance, ConfigurationProof((2**60,), (Window(0, 2**60 - 1),)), 2, 600)


def test_the_windows_after_one_that_needs_no_search_are_checked_too():
    with pytest.raises(Refuted, match="window from 4"):
        check_proof(JOBS, ConfigurationProof((10, 6, 8), (Window(0, 3), Window(4, 2))), 10, 600)


def test_a_machine_may_have_no_job():
    instance = Instance.from_arrays([[5, None]], capacity=[1], demand=[[1]])
    assert shows(instance, ConfigurationProof((5,), (Window(0, 1),)), 5)
