from api_tests.support import as_written, doc_table, example


def test_tables_5_and_6(client):
    target = client.post("/posterior", json=example("production-line")).json()["target"]
    values = [target[name] for name in ("prior", "posterior", "prior_hep", "posterior_hep")]
    rows = doc_table("validation.md", "Production line")
    for (_, printed, ours), value in zip(rows, values, strict=True):
        assert value == as_written(printed)
        assert value == as_written(ours)
