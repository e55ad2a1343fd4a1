"""Known answers on the real networks."""

import json

import numpy as np
import pytest

import nx_fair_cluster as nfc
from benchmarks import networks, regularization

pytestmark = pytest.mark.usefixtures("real_data")

# Clustered nodes, and average balance and modularity of the fair normalized method at k = 5.
# The numbers of nodes of the first four are those in the experiments of Kleindessner et al. (2019).
# The figures of friendship, Facebook, DrugNet by ethnicity and LastFMNet agree with those that
# Ghodsi et al. publish for FairSC in the GitHub repository SiamakGhodsi/DFNMF. Those of DrugNet by
# gender and of Deezer are not published: they are the reference values that come with the data.
PUBLISHED = {
    "friendship/gender": (127, 0.485, 0.627),
    "facebook/gender": (155, 0.602, 0.500),
    "drugnet/gender": (185, 0.269, 0.576),
    "drugnet/ethnicity": (193, 0.052, 0.270),
    "lastfm/country": (5576, 0.067, 0.035),
    "deezer/gender": (28281, 0.589, 0.348),
}


@pytest.mark.filterwarnings("ignore:The result is degenerate")
@pytest.mark.parametrize("case", PUBLISHED)
def test_published_figures(case):
    G, attribute = networks.real(case)
    report = nfc.fair_spectral_communities(G, 5, attribute, missing="drop", seed=0).report
    found = (sum(report.sizes), report.average_balance, report.modularity)
    assert found == pytest.approx(PUBLISHED[case], abs=1e-3)


def test_reference_eigenvalues(reference_file):
    for case, known in json.loads(reference_file.read_text()).items():
        G, attribute = networks.real(case)
        clustered = nfc.spectral_communities(G, 1, attribute, missing="drop")
        G = G.subgraph(clustered[0])
        assert (len(G), G.number_of_edges()) == (known["nodes"], known["edges"])
        assert sorted(clustered.report.group_counts[0].values()) == sorted(known["group_sizes"])
        for algorithm, values in known["smallest_eigenvalues"].items():
            kind, laplacian = algorithm.split("_")
            found = nfc.fair_spectral_embedding(
                G, 8, attribute if kind == "fair" else None, normalized=laplacian == "normalized"
            )
            np.testing.assert_allclose(found.eigenvalues, values, atol=1e-6, rtol=0)


def test_regularization_cures_the_degenerate_result():
    G, attribute = networks.real("lastfm/country")
    with pytest.warns(nfc.FairClusterWarning, match="97.9%.*regularization='auto'.*proportional"):
        nfc.fair_spectral_communities(G, 5, attribute, seed=0)
    report = nfc.fair_spectral_communities(G, 5, attribute, regularization="auto", seed=0).report
    assert report.sizes[0] < 0.7 * sum(report.sizes)
    assert report.modularity > 0.3


@pytest.mark.parametrize(
    "name, nodes, edges",
    [
        ("friendship", 134, 406),
        ("facebook", 156, 1437),
        ("drugnet", 293, 284),
        ("lastfm", 7624, 27806),
        ("deezer", 28281, 92752),
    ],
)
def test_published_sizes_in_both_libraries(name, nodes, edges):
    """These are the sizes of the publishers' files, which the cards in datasets/ cite."""
    fetch = getattr(nfc.datasets, f"fetch_{name}")
    G, g = fetch(), fetch(as_igraph=True)
    assert (len(G), G.number_of_edges()) == (g.vcount(), g.ecount()) == (nodes, edges)
    assert "synthetic" not in G.graph
    assert all(None not in data.values() for data in G.nodes.values())


@pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")
def test_regularization_does_not_segregate():
    runs = list(regularization.runs())
    assert all(run.fair.cramers_v <= run.standard.cramers_v + 0.02 for run in runs)
    assert np.mean([run.fair.cramers_v for run in runs]) <= 0.33
    assert np.mean([run.fair.modularity for run in runs]) >= 0.49


@pytest.mark.filterwarnings("error::nx_fair_cluster.FairClusterWarning")
def test_deezer_is_warned_of_and_facebook_is_not():
    nfc.fair_spectral_communities(nfc.datasets.fetch_facebook(), 4, missing="drop", seed=0)
    G = nfc.datasets.fetch_deezer()
    with pytest.warns(nfc.ResultWarning, match=r"19,673, 8,498.*proportional_communities\(G, 5\)"):
        nfc.fair_spectral_communities(G, 5, seed=0)
    assert nfc.proportional_communities(G, 5, seed=0).report.modularity > 0.6
