"""The course of a sweep: first only sequences, then the horizon's stages, and last the makespan itself."""

from uprms.kernels import inline
from uprms.vns.shop import Shop
from uprms.vns.sweep.front import ENDLESS
from uprms.vns.sweep.outlook import POWER, reprice, time_left
from uprms.vns.sweep.state import Sweep

# Parts of the moves.
OPENING = 0.1
_ENDING = 0.15
# In job lengths.
_STRIDE = 1.3
_WINDOW = 3.4
_LAST_WINDOW = 4.2
# The heat falls from one to the other, in units.
_OPENING_HEAT = (0.15, 0.005)
_STAGE_HEAT = (0.021, 0.005)
_ENDING_HEAT = (0.056, 0.012)
# Work will take this much longer than the outlook says.
DRAG = 1.08


@inline
def _move_horizon(sweep: Sweep, stage: int) -> None:
    now, length = sweep.now[0], sweep.outlook.job_length
    # The stages that are left share the time that is left.
    horizon = max(now.horizon, length)
    way = max(0.0, now.estimate - length / 2 - horizon)
    now.horizon = int(horizon + way * (stage - now.stage) / (now.stages - now.stage + 0.5)) + 1
    now.stage = stage
    behind = min(now.horizon - _WINDOW * length, now.estimate - _LAST_WINDOW * length)
    while now.frozen < now.steps and sweep.front.kept.clock[now.frozen + 1] < behind:
        now.frozen += 1


@inline
def _look_ahead(shop: Shop, sweep: Sweep) -> None:
    now, outlook, length = sweep.now[0], sweep.outlook, sweep.outlook.job_length
    clock = sweep.front.kept.clock[now.frozen]
    left = time_left(sweep.lines, outlook, sweep.front.kept, now.frozen, clock)
    reprice(shop, outlook, left, 0.05 if now.estimate else 0.5)
    now.estimate = max(clock + DRAG * left, sweep.latest_release + length)
    machines, price = len(sweep.lines.row), 0.0
    for k in range(machines):
        price += outlook.price[k] / machines
    now.crowding = price * POWER / 2 / max(length, left)
    if not now.horizon:
        now.unit = 3 * now.warmth * min(DRAG * left / len(sweep.lottery), length)
        now.stages = max(1, int((now.estimate / length - _WINDOW / 2) / _STRIDE) - 1)


@inline
def move_on(shop: Shop, sweep: Sweep, progress: float) -> None:
    """Set the prices, the horizon and the heat for this part of the sweep."""
    now = sweep.now[0]
    _look_ahead(shop, sweep)
    if progress < OPENING:
        heat, part = _OPENING_HEAT, progress / OPENING
    elif progress < 1 - _ENDING:
        stages = now.stages * (progress - OPENING) / (1 - OPENING - _ENDING)
        if int(stages) >= now.stage:
            _move_horizon(sweep, int(stages) + 1)
        heat, part = _STAGE_HEAT, stages % 1
    else:
        now.horizon = ENDLESS
        heat, part = _ENDING_HEAT, 1 - (1 - progress) / _ENDING
    now.heat = now.unit * heat[0] * (heat[1] / heat[0]) ** part
