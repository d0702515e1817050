import random

import pytest

import hra
from api_tests.hra.network import oracle
from api_tests.support import close, example, refusal
from hra import formats, network
from hra.formats.networks import plain_bif

# One network, three ways: P(Slip = yes) = 0.2 (0.1 x 0.7 + 0.9 x 0.4) + 0.8 (0.1 x 0.3) = 0.11.
BIF = """\
// Illustrative
network "ramp" { property url = "http://example.org/a;b"; }
variable Müde { type discrete [ 2 ] { yes, no }; property position = (1, 2); }
variable Light { type discrete[2] {"very dim" "bright"}; }
variable Slip { type discrete [ 2 ] { yes, no }; /* the outcome */ }
probability ( Müde ) { table 0.2, 0.8; }
probability ( Light ) { table 1e-1 .9; }
probability ( Slip | Müde, Light ) {
  (no, "very dim") 0.3, 0.7;
  (yes, "very dim") 0.7, 0.3;
  (yes, bright) 0.4, 0.6;
  default 0, 1;
}"""
NET = """\
% Illustrative
net { HR_Desc = "100% \\"made up\\"; {really}"; }
node Müde { label = ""; states = ("yes" "no"); }
discrete node Light { states = ("very dim" "bright"); position = (1 2); }
node Slip { states = ("yes" "no"); }
potential (Müde) { data = (0.2 0.8); }
potential (Light |) { data = (0.1 0.9); experience = (20); }
potential (Slip | Müde Light) {
  data = (((0.7 0.3) (0.4 0.6))  % tired
          ((0.3 0.7) (0 1)));
}"""
XDSL = """\
<?xml version="1.0" encoding="ISO-8859-1"?>
<smile version="1.0" id="ramp"><nodes>
<cpt id="Müde"><state id="yes"/><state id="no"/><probabilities>0.2 0.8</probabilities></cpt>
<cpt id="Light"><state id="dim"/><state id="bright"/><probabilities>0.1 0.9</probabilities></cpt>
<cpt id="Slip"><state id="yes"/><state id="no"/><parents>Müde Light</parents>
<probabilities>0.7 0.3 0.4 0.6 <!-- rested --> 0.3 0.7 0 1</probabilities></cpt>
</nodes></smile>"""
GENIE_NODES = """
<deterministic id="Fine"><state id="t"/><state id="f"/><parents>Slip</parents>
<resultingstates>f t</resultingstates></deterministic>
<noisymax id="Harm"><state id="major"/><state id="minor"/><state id="none"/>
<parents>Müde Light</parents><strengths>0 1 1 0</strengths>
<parameters>0.5 0.5 0  0 0 1  0.1 0.2 0.7  0 0 1  0 0.5 0.5</parameters></noisymax>"""


def priors(model):
    return {node.id: node.prior for node in network.diagnose(network.Query(network=model)).nodes}


def read(text):
    return formats.read_network(text.encode(), name="f")


def with_node(xml):
    return XDSL.replace("</nodes>", f"{xml}</nodes>")


@pytest.mark.filterwarnings("ignore:.*This was read as")
@pytest.mark.parametrize("text", [BIF, NET, XDSL], ids=["bif", "net", "xdsl"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_ending(text, encoding, ending):
    found = priors(formats.read_network(text.replace("\n", ending).encode(encoding)))
    assert list(found) == ["Müde", "Light", "Slip"]
    assert found["Slip"]["yes"] == close(0.11)


def test_a_legacy_code_page_is_guessed_aloud_or_given():
    with pytest.warns(UserWarning, match="gb18030"):
        assert formats.read_network(BIF.replace("Müde", "疲劳").encode("gbk")).nodes[0].id == "疲劳"
    data = BIF.replace("Müde", "Усталость").encode("cp1251")
    assert formats.read_network(data, encoding="cp1251").nodes[0].id == "Усталость"


def test_a_bif_table_has_the_nodes_own_state_changing_slowest():
    text = BIF[: BIF.index('  (no, "very')] + "table 0.7 0.4 0.3 0  0.3 0.6 0.7 1; }"
    assert priors(read(text))["Slip"]["yes"] == close(0.11)


def test_a_hugin_class_and_typed_states():
    text = NET.replace(
        '("very dim" "bright");', '("" ""); subtype = interval; state_values = (0 5 50);'
    )
    model = read("class ramp { inputs = (); " + text[text.index("node Müde") :] + "}")
    assert model.nodes[1].states == ["0 - 5", "5 - 50"]


def test_genies_deterministic_and_noisy_max_nodes():
    found = priors(read(with_node(GENIE_NODES)))
    assert found["Fine"]["t"] == close(0.89)
    assert found["Harm"]["major"] == close(1 - (1 - 0.2 * 0.5) * (1 - 0.9 * 0.1))
    assert found["Harm"]["none"] == close(0.8 * (1 - 0.9 * 0.3) * 0.5)


@pytest.mark.parametrize(
    ("text", "code", "line", "named"),
    [
        (BIF.replace("0.4, 0.6", "0.4, 0.5"), "sum_not_one", 11, '"Light" = "bright"'),
        (BIF.replace("0.4, 0.6", "0,4 0,6"), "wrong_shape", 11, "Slip"),
        (BIF.replace("0.4, 0.6", "0.4, O.6"), "unreadable", 11, "O.6"),
        (BIF.replace("0.4, 0.6", "nan, 0.6"), "wrong_type", 11, "Slip"),
        (BIF.replace("(yes, bright)", "(yes, brigt)"), "unknown_reference", 11, "brigt"),
        (BIF.replace("(yes, bright)", '(no, "very dim")'), "duplicate_id", 11, "Slip"),
        (BIF.replace("default 0, 1;", ""), "missing", 8, '"no", "bright"'),
        (BIF.replace("discrete[2]", "discrete[3]"), "unreadable", 4, "Light"),
        (BIF.replace("probability ( Light ) { table 1e-1 .9; }", ""), "missing", 4, "Light"),
        (BIF.replace("Light ) {\n", "Light ) { property x = 1\n"), "unreadable", 8, ";"),
        (NET.replace("(0.7 0.3) (0.4", "(0.7 0.3 0.4) ("), "wrong_shape", 8, "Slip"),
        (BIF[:-1], "unreadable", 13, "end of the file"),
        (NET + "\ndecision Go { states = (); }", "unsupported", 12, 'decision node "Go"'),
        (NET + "\nutility Cost { }", "unsupported", 12, 'utility node "Cost"'),
        (NET + "\ncontinuous node Lux { }", "unsupported", 12, 'continuous node "Lux"'),
        (
            NET.replace("experience = (20)", "model_data = (Binomial(1, 0.5))"),
            "unsupported",
            7,
            "Light",
        ),
        (NET.replace("(0 1)", ""), "wrong_shape", 8, "Slip"),
        (with_node('<decision id="Go"/>'), "unsupported", 7, 'decision node "Go"'),
        (with_node('<equation id="Lux"/>'), "unsupported", 7, 'equation node "Lux"'),
        (
            XDSL.replace('id="Slip"', 'id="Slip" dynamic="plate"'),
            "unsupported",
            5,
            'dynamic node "Slip"',
        ),
        (
            XDSL.replace("<smile", '<!DOCTYPE s [<!ENTITY e "x">]><smile'),
            "unsupported",
            2,
            "entity",
        ),
        (
            XDSL.replace('<smile version="1.0', '<!DOCTYPE s SYSTEM "a.dtd"><smile version="&e;'),
            "unsupported",
            2,
            "entity",
        ),
        (XDSL.replace("</nodes>", ""), "unreadable", 7, "XML"),
    ],
    ids=lambda value: value if len(str(value)) < 30 else "",
)
def test_a_fault_is_named_with_its_line(text, code, line, named):
    (error,) = refusal(read, text)
    assert (error.code, error.pointer) == (code, f"f:{line}")
    assert named in error.message


@pytest.mark.parametrize("data", [b"", b"a,b\n1,2", b"\x1f\x8b\x08", b"\x89PNG\r\n\x1a\n\0\0"])
def test_what_is_no_network_is_unreadable(data):
    assert refusal(formats.read_network, data)[0].code == "unreadable"


AWKWARD = {
    "nodes": [
        {
            "id": "1.10",
            "name": "<b>; */ é\n",
            "states": ["a b", "a_b", "疲"],
            "probabilities": [0.1, 0.2, 0.7],
        },
        {
            "id": "table",
            "states": ["-1", "1"],
            "adverse": "1",
            "parents": ["1.10"],
            "noisy_or": {"links": {"1.10": 1 / 3}},
        },
    ]
}


@pytest.mark.parametrize("form", ["bif", "xdsl", "json"])
def test_any_text_and_every_digit_survive_a_round_trip(form):
    original = network.Network(**AWKWARD)
    copy = read(formats.write_network(original, format=form))
    for before, after in zip(original.nodes, copy.nodes, strict=True):
        kept = {"id", "states", "parents", "adverse"}
        assert after.model_dump(include=kept) == before.model_dump(include=kept)
    assert copy.nodes[0].name == original.nodes[0].name
    assert priors(copy)["table"]["1"] == close(0.1 / 3, rel=1e-15)


def priors_by_pyagrum(path):
    import pyagrum

    model = pyagrum.loadBN(str(path))
    engine = pyagrum.LazyPropagation(model)
    return [p for node in model.nodes() for p in engine.posterior(node).tolist()]


def priors_by_pgmpy(path):
    from pgmpy import inference, readwrite

    reader = readwrite.BIFReader if path.suffix == ".bif" else readwrite.XDSLReader
    model = reader(str(path)).get_model()
    engine = inference.VariableElimination(model)
    return [p for node in model.nodes for p in engine.query([node]).values]


# pyAgrum 3.3 takes an XDSL table's parents in the wrong order, in GeNIe's own files too.
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("form", "peer"),
    [("bif", priors_by_pyagrum), ("bif", priors_by_pgmpy), ("xdsl", priors_by_pgmpy)],
)
@pytest.mark.parametrize("source", ["awkward", "evacuation", "production-line"])
def test_other_tools_read_what_we_write(form, peer, source, tmp_path):
    model = network.Network(**AWKWARD if source == "awkward" else example(source)["network"])
    path = tmp_path / f"network.{form}"
    path.write_text(formats.write_network(model, format=form), "utf-8")
    ours = [p for prior in priors(model).values() for p in prior.values()]
    assert sorted(peer(path)) == close(sorted(ours), 1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_random_networks_survive_every_way_out_and_back(seed):
    nodes = oracle.random_nodes(random.Random(seed), 7)
    model, worlds = network.Network(nodes=nodes), oracle.joint(nodes)
    copies = [read(formats.write_network(model, format=form)) for form in ("bif", "xdsl", "json")]
    peer = network.to_pgmpy(model)
    assert peer.check_model()
    for copy in (*copies, network.from_pgmpy(peer)):
        for name, prior in priors(copy).items():
            assert prior == close({state: oracle.marginal(worlds, name)[state,] for state in prior})


def test_a_gate_too_wide_for_a_table_is_written_as_a_chain():
    causes = [{"id": f"c{i}", "states": ["y", "n"], "probabilities": [0.1, 0.9]} for i in range(50)]
    top = {
        "id": "top",
        "states": ["y", "n"],
        "parents": [c["id"] for c in causes],
        "gate": {"type": "or"},
    }
    text = formats.write_network(network.Network(nodes=[top, *causes]), format="xdsl")
    assert "helper_nodes" in text
    assert priors(read(text))["top"]["n"] == close(0.9**50)
    ranking = network.diagnose(network.Query(network=read(text), evidence={"top": "y"})).ranking
    assert len(ranking) == 50


PLAIN_BIF = """\
network ramp {
}
variable A {
  type discrete [ 2 ] { yes, no };
}
variable B {
  type discrete [ 3 ] { <5, 5-12, 12+ };
}
probability ( A ) {
  table 0.2, 0.8;
}
probability ( B | A ) {
  (no) 1e-1, 0.2, 0.7;
  (yes) 1, 0, 0.0;
}
"""


def outcome(text):
    try:
        return read(text)
    except hra.HraError as refused:
        return [(error.code, error.pointer) for error in refused.errors]


def test_the_quick_bif_reader_agrees_with_the_full_one_under_any_small_damage():
    assert plain_bif.read(PLAIN_BIF)
    for position in range(len(PLAIN_BIF)):
        for typed in ("", " ", "(", ")", ";", ",", "[", "1", "x", "}", '"'):
            text = PLAIN_BIF[:position] + typed + PLAIN_BIF[position + 1 :]
            assert outcome(text) == outcome(text + "// a comment"), text
