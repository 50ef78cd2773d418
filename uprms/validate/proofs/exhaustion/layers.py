"""Places one more job in every way, layer by layer, until no partial schedule can end before the bound."""

from collections.abc import Iterator

import numpy as np

from uprms.model import ExhaustionProof, Instance
from uprms.model.numbers import Ints
from uprms.validate.proofs.exhaustion.prices import Earnings, Load, checked_limits
from uprms.validate.proofs.exhaustion.shop import Shop, target_below
from uprms.validate.proofs.exhaustion.states import States, undominated
from uprms.validate.proofs.facts import Deadline, GaveUp, Refuted

_NUMBERS_AT_ONCE = 2**19
_MOST_BYTES = 10**8  # of one layer; sorting it takes several times as much


def check_exhaustion_proof(
    instance: Instance, proof: ExhaustionProof, bound: int, deadline: Deadline
) -> None:
    starts = [window.start for window in proof.windows]
    if (len(proof.prices), len(proof.weights)) != instance.processing.shape:
        raise Refuted("it needs one price for each job and one weight for each machine")
    if starts[:1] != [0] or starts != sorted(set(starts)):
        raise Refuted("its windows must start at 0 and rise")
    if min(*proof.prices, *proof.weights, *(window.price for window in proof.windows)) < 0:
        raise Refuted("a price or a weight is negative")
    if (target := target_below(bound)) < 1:
        return  # every job takes a tick

    shop = Shop(instance, deadline)
    limits = checked_limits(shop, proof, target, deadline)
    height = (shop.jobs + 7) // 8 + 2 * shop.machines + 1
    layer = np.zeros((height, 1), np.min_scalar_type(max(shop.jobs, target)))
    for left in range(shop.jobs, 0, -1):
        parts, size, step = [], 0, 1 + _NUMBERS_AT_ONCE // (left * height)
        for first in range(0, layer.shape[1], step):
            for children in _children(shop, limits, layer[:, first : first + step], target):
                deadline.check()
                parts.append(children)
                size += children.nbytes
            if size > _MOST_BYTES:
                parts = [undominated(np.hstack(parts), shop.machines + 1, deadline)]
                if (size := parts[0].nbytes) > _MOST_BYTES // 2:
                    raise GaveUp
        layer = undominated(np.hstack(parts), shop.machines + 1, deadline)
        if not layer.size:
            return
    raise Refuted("a schedule ends before the bound")


def _children(shop: Shop, limits: list[Earnings | Load], rows: Ints, target: int) -> Iterator[Ints]:
    """For each machine, the states with one more job on it that are not ruled out."""
    parents = States.of(rows.astype(np.int64), shop)
    left = parents.jobs_left(shop)
    owed = [limit.owed(left).ravel() for limit in limits]
    placings = list(_placings(shop, parents, left))
    first_end = np.min([end.min(axis=0) for _, end in placings], axis=0)
    for machine, (taken, end) in enumerate(placings):
        # Without setups it never pays to wait while another job could be done.
        chosen = np.flatnonzero((end <= target) & (shop.has_setups | (taken < first_end)))
        job, each = left.take(chosen), np.arange(len(chosen))
        children = rows.take(chosen % rows.shape[1], axis=1).astype(np.int64)
        placed, last, free, clock = States.of(children, shop)
        placed[job >> 3, each] |= 1 << (job & 7)
        last[machine], free[machine], clock[:] = 1 + job, end.take(chosen), taken.take(chosen)
        # Forget what can no longer matter, so that more states compare.
        np.maximum(free, clock - shop.lead[:, None], out=free)
        if not shop.has_setups:
            last[free == clock] = 0
        for limit, debt in zip(limits, owed, strict=True):
            allowed = limit.allows(States.of(children, shop), debt[chosen])
            children, chosen = children.compress(allowed, axis=1), chosen[allowed]
        yield children.astype(rows.dtype)


def _placings(shop: Shop, states: States, left: Ints) -> Iterator[tuple[Ints, Ints]]:
    """For each machine, when each job that is left would take its resources there, and when it would end."""
    # From the clock on, use only falls. So a job fits from the last end before which too little is spare.
    used = shop.demand[:, np.arange(shop.machines)[:, None], states.last]  # [resource, machine, state]
    spare = [shop.capacity[:, None] - (used * (states.free >= until)).sum(axis=1) for until in states.free]
    for machine in range(shop.machines):
        if machine == 0 or shop.demand_by_machine:
            fits, demand = states.clock, shop.demand[:, machine, 1:].take(left, axis=1)
            for until, amounts in zip(states.free, spare, strict=True):
                fits = np.maximum(fits, until * (demand > amounts[:, None]).any(axis=0))
        setup = shop.setup[machine][states.last[machine], left]
        held = setup * shop.rules.setup_holds_resources
        taken = np.maximum(fits, shop.earliest_start(states.free[machine], setup, left) - held)
        yield taken, taken + held + shop.processing[machine][left]
