from api_tests.support import as_written, doc_table

BAD_GOOD = ["inadequate", "adequate"]


def child(name, parent, parent_chance, chance, if_bad):
    """The paper gives both marginals and one conditional, which fix the other."""
    if_good = (chance - parent_chance * if_bad) / (1 - parent_chance)
    table = [[if_bad, 1 - if_bad], [if_good, 1 - if_good]]
    return {"id": name, "states": BAD_GOOD, "parents": [parent], "table": table}


def test_equations_11_and_12(client):
    nodes = [
        child("Perception", "Marking", 0.55, 0.44, 0.59),
        {"id": "Marking", "states": BAD_GOOD, "probabilities": [0.55, 0.45]},
        child("Action", "Perception", 0.44, 0.46, 0.51),
    ]
    rows = doc_table("validation.md", "Aircraft evacuation")
    for cause, (seen, (_, printed, ours)) in enumerate(
        zip(["Action", "Perception"], rows, strict=True)
    ):
        body = {"network": {"nodes": nodes}, "evidence": {seen: "inadequate"}}
        value = client.post("/posterior", json=body).json()["nodes"][cause]["posterior"][
            "inadequate"
        ]
        assert value == as_written(printed, slack=1)
        assert value == as_written(ours)
