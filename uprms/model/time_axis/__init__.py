"""What an instance's times mean on a clock. It changes no result, only how times are read and shown.

Start at `axis`. `working_time` leaves out nights, weekends and holidays, and `marks` labels a chart's axis.
"""

from uprms.model.time_axis.axis import SECONDS, TimeAxis

__all__ = ["SECONDS", "TimeAxis"]
