import pytest
from hypothesis import settings

import uprms

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def example():
    return uprms.example()
