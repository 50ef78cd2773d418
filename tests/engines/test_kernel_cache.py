from uprms.core.jit import kernel


def test_a_kernel_runs_even_where_it_cannot_be_cached():
    # With no source file numba has nowhere to write, as in a read-only installation without a home folder.
    names = {"__name__": "nowhere"}
    exec("def double(x): return 2 * x", names)
    assert kernel(names["double"])(21) == 42
