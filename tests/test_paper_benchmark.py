import pytest

from benchmarks.paper import block_models


def test_error_is_taken_under_the_best_matching():
    assert block_models.misclassified([0, 0, 1, 1, 2], [2, 2, 0, 0, 1]) == 0
    assert block_models.misclassified([0, 0, 0, 1, 1], [1, 1, 0, 0, 0]) == pytest.approx(0.2)


def test_relabelling_a_whole_group_makes_fair_clustering_standard():
    trial = block_models.Trial("fair normalized", 800, [1] * 4, [1] * 2, (0.5, 0.4, 0.3, 0.1))
    assert block_models.error(trial, 0) < 0.01
    standard = block_models.error(trial._replace(algorithm="standard normalized"), 0)
    assert block_models.error(trial._replace(perturbation=1), 0) == standard > 0.2
