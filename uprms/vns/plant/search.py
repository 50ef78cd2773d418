"""One core's search on a plant: its arrays, its heat, and the prices that it steers by."""

import math
from typing import NamedTuple

import numpy as np

from uprms.core.plan import Plan
from uprms.core.plant.tables import NEVER, PlantTables
from uprms.kernels.random import Random
from uprms.model.numbers import Ints
from uprms.vns.plant.annealing import Coupling, anneal
from uprms.vns.plant.construction import Sketch
from uprms.vns.plant.moves import Mix, make_draft
from uprms.vns.plant.prices import Peak, Prices, peak_of
from uprms.vns.plant.shop import Shop
from uprms.vns.plant.state import make_state
from uprms.vns.plant.timing.profile import make_profile
from uprms.vns.plant.timing.together import make_floor

_MIX = Mix(single=50, batch=70, to_kin=30, at_home=30, one_way=45, keeps_time=30, tails=2)
# In what it costs to delay one job by another.
_HOT, _COLD = 1.0, 0.01
_HOT_IF_COUPLED, _COLD_IF_COUPLED = 1.0, 0.03
_NUDGES = 0.02
_HOLDS = 20
_UNSCREENED = 0.002
_SCREEN = 1.0
_PATIENCE = 3.0
_HOPE = 1.0
_WORK = 0.0
_SPRICE = 0.0
_WIDTH = 1.0
_CYCLE = 1.0


class Scales(NamedTuple):
    duration: float  # of a job with its setup
    rate: float  # about what a tick's delay of one job costs


def scales_of(plant: PlantTables) -> Scales:
    it, weights = plant.instance, plant.instance.objective
    setup = float(plant.setup.mean() if plant.setup.shape[1] > 1 else it.initial_setup.mean())
    duration = float(np.where(plant.usable, plant.processing, NEVER).min(axis=1).mean()) + setup / 2
    rate = (
        weights.tardiness + weights.completion + weights.tardy_jobs * it.scale / duration / 3
    ) * it.weight.mean()
    rate += (weights.makespan + weights.max_tardiness) / min(plant.machines, plant.jobs) / 2
    rate += weights.setup * setup / duration / 2
    return Scales(duration, float(rate) or 1.0)


class PlantSearch:
    """It keeps `resources`; the others must not bind, or be in the shop's downtime."""

    def __init__(
        self, plant: PlantTables, shop: Shop, resources: Ints, scales: Scales, random: Random
    ) -> None:
        n, m = plant.jobs, plant.machines
        self._plant, self._scales = plant, scales
        self.state = make_state(plant.instance, shop)
        self.is_coupled = coupled = bool(resources.size or shop.after.size)
        self.floor = make_floor(shop, make_profile(plant, resources))
        has_crew = bool(plant.has_setups and not plant.held_in_processing[resources].all())
        has_crew |= plant.has_setups and len(set(plant.held_in_setup[resources])) > 1
        small = min(1.0, (5 / n) ** 3)
        coupling = Coupling(
            coupled,
            max(_NUDGES, 0.2 * small) * bool(resources.size),
            _HOLDS * has_crew,
            int(2 * scales.duration),
            max(_UNSCREENED * min(1, 50 / n), small / 2),
            _SCREEN,
            _PATIENCE,
            _HOPE,
        )
        self.draft = make_draft(_MIX)
        self._anneal = anneal.bind(shop, self.state, self.draft, self.floor, random, coupling)
        self._overrun = scales.rate
        self._is_untimed = False
        step = scales.rate * scales.duration
        self.hot, self.cold = (
            (_HOT_IF_COUPLED if coupled else _HOT) * step,
            (_COLD_IF_COUPLED if coupled else _COLD) * step,
        )
        self.chunk = max(200, 1_000_000 // (n + 100) if coupled else 3_000_000 // (100 + n // m))
        self.first_cycle = int(_CYCLE * (500 + n * n * min(n, 100) * (3 if coupled else 10)))

    def load(self, plan: Plan) -> None:
        self._line_up(plan.machine, plan.start, plan.end)
        self._is_untimed = False

    def load_sketch(self, sketch: Sketch) -> None:
        self._line_up(*sketch)
        self._is_untimed = True

    def _line_up(self, machine: Ints, start: Ints, end: Ints) -> None:
        state, placed = self.state, self.state.placed[: self._plant.jobs]
        order, lengths = np.lexsort((start, machine)), np.bincount(machine, minlength=self._plant.machines)
        state.lines["length"][:-2] = lengths
        state.sequences[
            machine[order], np.arange(len(order)) - (np.cumsum(lengths) - lengths)[machine[order]] + 1
        ] = order
        placed["begin"], placed["start"], placed["end"], placed["stranded"] = 0, start, end, 0

    def anneal(self, moves: int, heat: float) -> None:
        best = self.state.best
        best["feasible_visits"] = 0
        self.anneal_at(self.prices(heat), moves, heat)
        if moves:
            # A missed deadline costs just enough that the search keeps coming back to feasible schedules.
            overrun = self._overrun * (0.9 if best["feasible_visits"][0] else 1.2)
            self._overrun = min(max(overrun, 0.1 * self._scales.rate), 1e6 * self._scales.rate)

    def anneal_at(self, prices: Prices, moves: int, heat: float) -> None:
        self._anneal(prices, moves, heat, self._is_untimed)
        self._is_untimed = False

    def prices(self, heat: float) -> Prices:
        weights, (duration, rate) = self.state.weights, self._scales
        overrun, share = self._overrun, 1.0
        if self.standing[0] and overrun > 3 * rate:
            # Until a schedule is feasible the objective gives way: a dearer overrun would freeze the search.
            overrun, share = 3 * rate, 3 * rate / overrun
        width = _WIDTH * heat / rate * self._plant.machines
        makespan = lateness = Peak()
        placed, sequences = self.state.placed, self.state.sequences[:-2]
        if weights.makespan:
            ends = placed["end"][sequences[np.arange(len(sequences)), self.state.lines["length"][:-2]]]
            makespan = peak_of(ends, share * weights.makespan, width)
        if weights.max_tardiness:
            late = np.append(placed["end"][: self._plant.jobs] - self._plant.instance.due, 0)
            lateness = peak_of(late, share * weights.max_tardiness, width)
        work = _WORK * heat / duration
        return Prices(
            share * weights.tardiness,
            share * weights.tardy_jobs,
            share * weights.completion,
            share * weights.setup + work + _SPRICE * heat / duration,
            work,
            overrun,
            makespan,
            lateness,
        )

    @property
    def standing(self) -> tuple[int, int]:
        """The best schedule's overrun of deadlines, and its objective."""
        best = self.state.best[0]
        return int(best["overrun"]), int(best["objective"])

    @property
    def objective(self) -> float:
        overrun, objective = self.standing
        return math.inf if overrun else objective

    def best(self) -> Plan:
        return Plan.from_ends(self._plant.instance, self.state.best_machine, self.state.best_end)
