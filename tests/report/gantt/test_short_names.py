from hypothesis import given
from hypothesis import strategies as st

from uprms.report.gantt.short_names import short_names


def test_the_end_that_differs_is_kept_with_its_whole_number():
    assert short_names(["Order no 117", "Order no 20"])["Order no 117"][-2:] == ["…117", "117"]
    assert short_names(["117 steel bracket", "20 steel bracket"])["117 steel bracket"][-2:] == ["117…", "117"]
    assert short_names(["J1", "J12"]) == {"J1": ["J1"], "J12": ["J12"]}


@given(st.sets(st.text("ab1 2-", min_size=1, max_size=12), min_size=1))
def test_no_form_could_be_another_job(names):
    for name, forms in short_names(names).items():
        assert forms[0] == name
        for form in forms[1:]:
            part = form.strip("…")
            begins, ends = ([x for x in names if test(x, part)] for test in (str.startswith, str.endswith))
            assert [name] in (begins, ends) and form not in names
