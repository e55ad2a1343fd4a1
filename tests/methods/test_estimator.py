import networkx as nx
import numpy as np
import pandas as pd
import pytest
from helpers import node_values, with_groups
from scipy import sparse
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import nx_fair_cluster as nfc
from nx_fair_cluster import FairSpectralClustering

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize("affinity", ["rbf", "nearest_neighbors"])
def test_scikit_learns_checks(affinity):
    results = check_estimator(FairSpectralClustering(affinity=affinity), on_fail=None)
    assert len(results) > 40
    assert [(r["check_name"], r["exception"]) for r in results if r["status"] == "failed"] == []


def with_indices(kind):
    def convert(matrix):
        matrix = sparse.csr_array(matrix)
        matrix.indices, matrix.indptr = matrix.indices.astype(kind), matrix.indptr.astype(kind)
        return matrix

    return convert


@pytest.mark.parametrize(
    "convert",
    [np.array, np.triu, sparse.coo_matrix, with_indices(np.int32), with_indices(np.int64)],
)
def test_precomputed_gives_the_graph_functions_result(convert):
    G = with_groups(
        with_groups(nx.connected_watts_strogatz_graph(400, 6, 0.1, seed=0)), 3, 1, "age"
    )
    X = convert(nx.to_numpy_array(G) + np.eye(400))
    before = X.copy()
    features = pd.DataFrame({name: node_values(G, name) for name in ("gender", "age")})
    model = FairSpectralClustering(4, affinity="precomputed", random_state=0)
    model.fit(X, sensitive_features=features)
    parts = nfc.fair_spectral_communities(G, 4, ["gender", "age"], seed=0)
    assert model.labels_.tolist() == list(parts.labels.values())
    assert model.embedding_.shape == (400, 4) and (before != X).sum() == 0


@pytest.mark.parametrize("affinity", ["rbf", "nearest_neighbors"])
def test_blobs_in_a_pipeline(affinity):
    X, truth = make_blobs(300, centers=[[0, 0], [9, 0], [0, 9]], shuffle=False, random_state=0)
    pipeline = make_pipeline(StandardScaler(), FairSpectralClustering(3, affinity=affinity))
    groups = {"fairspectralclustering__sensitive_features": np.arange(300) % 2}
    assert adjusted_rand_score(truth, pipeline.fit_predict(X, **groups)) == 1


def test_every_sample_gets_a_label():
    X = nx.to_numpy_array(nx.disjoint_union(nx.caveman_graph(2, 4), nx.empty_graph(1)))
    with pytest.warns(nfc.FairClusterWarning, match="1 sample"):
        model = FairSpectralClustering(3, affinity="precomputed")
        labels = model.fit_predict(X, sensitive_features=[*"FMFMFMFM", None])
    assert labels.tolist() == [0] * 4 + [1] * 4 + [2]


@pytest.mark.parametrize(
    "X, features, message",
    [
        (np.ones((3, 4)), None, "square"),
        (-np.ones((3, 3)), None, "negative"),
        (np.full((3, 3), np.nan), None, "NaN"),
        (np.ones((3, 3)), [0, 1], "each of the 3 samples"),
    ],
)
def test_bad_input(X, features, message):
    with pytest.raises(nfc.FairClusterError, match=message):
        FairSpectralClustering(2, affinity="precomputed").fit(X, sensitive_features=features)
