"""Files as survey software, R, MATLAB and UCINET write them."""

import struct
from io import BytesIO
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from scipy import io

from nx_fair_cluster import FairClusterError, FairClusterWarning, read_graph
from nx_fair_cluster._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::nx_fair_cluster.FairClusterWarning")

SURVEYS = Path(__file__).parents[1] / "cases" / "surveys"


def test_codes_for_missing_answers_can_be_named():
    G = read_graph(SURVEYS / "missing_codes.dat", missing_values=["9", "10"])
    assert sorted(G.edges(data=True)) == [(*ends, {}) for ends in ("12", "13", "23", "45")]


def test_ucinets_attributes_reach_the_nodes():
    G = read_graph(SURVEYS / "ties.dl", SURVEYS / "attributes.dl")
    assert dict(G.nodes(data="gender")) == {"1": 1, "2": 2, "3": 1, "4": 2}


def matlab_string(name):
    """A variable of MATLAB's class string, which SciPy cannot write."""

    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    def array(kind, *parts):
        return element(14, element(6, struct.pack("<II", kind, 0)) + b"".join(parts))

    reference = np.array([0xDD000000, 2, 1, 1, 1, 1], dtype="<u4").tobytes()
    inner = array(13, element(5, struct.pack("<ii", 6, 1)), element(1, b""), element(6, reference))
    return array(17, *(element(1, text) for text in (name, b"MCOS", b"string")), inner)


def test_strings_and_struct_arrays_in_a_mat_file_are_skipped_with_a_note():
    people = np.array([(1,), (2,), (3,)], dtype=[("age", float)])
    io.savemat(stream := BytesIO(), {"A": 1 - np.eye(3), "sex": [1, 2, 1], "people": people})
    Path("g.mat").write_bytes(stream.getvalue() + matlab_string(b"title"))
    with pytest.warns(FairClusterWarning, match="not read: '(title|a string or a date)', 'people'"):
        G = read_graph("g.mat")
    assert G.size() == 3 and [data for _, data in G.nodes.items()] == [
        {"sex": s} for s in (1, 2, 1)
    ]


def test_an_edge_list_without_rows_says_so(capsys):
    Path("e.csv").write_text("source,target\n")
    Path("n.csv").write_text("id,gender\na,F\nb,M\nc,F\nd,M\n")
    assert main(["cluster", "e.csv", "--nodes", "n.csv", "-k", "2"]) == 2
    said = capsys.readouterr().err
    assert "no rows below its header" in said and "regularization" not in said


def test_the_advice_for_negative_weights_works(capsys):
    Path("e.csv").write_text("source,target,weight\na,b,1\nb,c,-2\nc,d,1\n")
    Path("n.csv").write_text("id,gender\na,F\nb,M\nc,F\nd,M\n")
    command = ["cluster", "e.csv", "--nodes", "n.csv", "-k", "2"]
    assert main(command) == 2 and "--no-weight" in capsys.readouterr().err
    assert main([*command, "--no-weight"]) == 0


def test_an_unknown_ending_is_refused_unless_it_is_plain_text():
    Path("page.html").write_text("<html>\n1 2\n</html>\n")
    with pytest.raises(FairClusterError, match="the ending must be"):
        read_graph("page.html")


@pytest.mark.parametrize("kind", ["Int8", "UInt64", "Int64"])
@pytest.mark.parametrize("step", [1, 25])
def test_integer_ids_in_a_frame_stay_what_they_are(kind, step):
    low = {"Int8": -120, "UInt64": 2**63, "Int64": -3}[kind]
    pairs = [(low + step * u, low + step * v) for u in range(10) for v in range(u) if (u + v) % 3]
    frame = pl.DataFrame(
        pairs, dict.fromkeys(["source", "target"], getattr(pl, kind)), orient="row"
    )
    assert set(map(frozenset, read_graph(frame).edges)) == set(map(frozenset, pairs))
