from uprms.campaign.comparison import CampaignProgress
from uprms.cli.progress_bar import time_left


def test_the_time_left_goes_by_the_runs_of_this_sitting():
    assert time_left(CampaignProgress(done=50, total=100, resumed=50, row=None), 1) == ""
    assert time_left(CampaignProgress(done=60, total=100, resumed=50, row=None), 30) == "about 0:02:00 left"
