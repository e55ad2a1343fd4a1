import pytest

from nx_fair_cluster._core.threads import shared_out


def test_nested_calls_keep_their_order():
    def table(row):
        return shared_out(lambda column: row * column, range(30), parallel=True)

    expected = [[row * column for column in range(30)] for row in range(30)]
    assert shared_out(table, range(30), parallel=True) == expected


@pytest.mark.parametrize("faulty", [0, 25, 49])
def test_a_tasks_error_reaches_the_caller(faulty):
    with pytest.raises(ZeroDivisionError):
        shared_out(lambda n: sum(range(9999)) / (n - faulty), range(50), parallel=True)
