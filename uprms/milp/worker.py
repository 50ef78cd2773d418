"""The process that SCIP and HiGHS run in. It is started as a script, and imports nothing of uprms.

Standard input brings pickled requests, or None to cut the current one short; each gets one pickled answer.
The process ends when its standard input does, so it never outlives its parent.
"""

import datetime
import os
import pickle
import queue
import sys
import threading
import time
from typing import Any

import numpy as np
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter


def _model(request: dict[str, Any]) -> Any:
    proto = model_pb2.ModelProto()
    variables, rows, matrix = proto.variables, proto.linear_constraints, proto.linear_constraint_matrix
    variables.ids.extend(range(len(request["lower"])))
    variables.integers.extend([True] * len(request["lower"]))
    rows.ids.extend(range(len(request["least"])))
    for field, key in (
        (variables.lower_bounds, "lower"),
        (variables.upper_bounds, "upper"),
        (rows.lower_bounds, "least"),
        (rows.upper_bounds, "most"),
        (matrix.row_ids, "row"),
        (matrix.column_ids, "column"),
        (matrix.coefficients, "value"),
    ):
        field.extend(request[key].tolist())
    proto.objective.linear_coefficients.ids.append(0)
    proto.objective.linear_coefficients.values.append(1.0)
    return mathopt.Model.from_model_proto(proto)


def _answer(request: dict[str, Any], interrupter: Any) -> dict[str, Any]:
    model = _model(request)
    variables = [model.get_variable(column) for column in range(len(request["lower"]))]
    extras = mathopt.ModelSolveParameters()
    if request["hint"] is not None:
        hint = dict(zip(variables, request["hint"].tolist(), strict=True))
        extras.solution_hints.append(mathopt.SolutionHint(variable_values=hint))
    seconds = min(max(0.0, request["until"] - time.time()), 1e6)
    parameters = mathopt.SolveParameters(
        time_limit=datetime.timedelta(seconds=seconds),
        relative_gap_tolerance=0.0,
        absolute_gap_tolerance=0.0,
        random_seed=request["seed"],
    )
    if request["solver"] == "scip":
        solver = mathopt.SolverType.GSCIP
        # Left alone, SCIP spends its time cutting and probing the slots, which follow from the rest.
        extras.branching_priorities = dict(zip(variables, request["priority"].tolist(), strict=True))
        parameters.cuts = mathopt.Emphasis.OFF
        parameters.gscip.int_params["branching/pscost/priority"] = 100_000
    else:
        solver = mathopt.SolverType.HIGHS
        parameters.highs.int_options["threads"] = 1
    # SCIP's own limit leaves out the time that it takes to load the model.
    alarm = threading.Timer(seconds, interrupter.interrupt)
    alarm.start()
    try:
        result = mathopt.solve(model, solver, params=parameters, model_params=extras, interrupter=interrupter)
    finally:
        alarm.cancel()
    found = result.has_primal_feasible_solution()
    return {
        "ending": result.termination.reason.name.lower(),
        "bound": result.termination.objective_bounds.dual_bound,
        "values": np.array(result.variable_values(variables)) if found else None,
    }


def _listen(requests: "queue.Queue[tuple[dict[str, Any], Any]]") -> None:
    interrupter = SolveInterrupter()
    try:
        while True:
            request = pickle.load(sys.stdin.buffer)
            if request is None:
                interrupter.interrupt()
            else:
                interrupter = SolveInterrupter()
                requests.put((request, interrupter))
    finally:
        os._exit(0)


def _serve() -> None:
    # The solvers may print, so the answers get a channel of their own.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.Queue[tuple[dict[str, Any], Any]] = queue.Queue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        try:
            answer = _answer(*requests.get())
        except Exception as error:
            answer = {"ending": f"{type(error).__name__}: {error}", "bound": -np.inf, "values": None}
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
