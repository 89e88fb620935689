from concurrent.futures import ThreadPoolExecutor

from tests.support.calls import SMALL, SMALL_PLAN


def test_counts_add_up_over_all_workers(server):
    def counts():
        return [
            server.metric(name, route="/cost", status="200")
            for name in ("lotplan_requests_total", "lotplan_request_duration_seconds_count")
        ]

    before = counts()
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda _: server.post("/cost", SMALL_PLAN, headers={"X-Request-ID": "sum"}), range(80)))
    assert len({line["pid"] for line in server.logs() if line.get("request_id") == "sum"}) > 1
    assert counts() == [count + 80 for count in before]


def test_a_solve_is_described(server):
    def figures():
        return [
            server.metric("lotplan_solves_total", method="optimal", status="optimal", stop_reason="proven"),
            server.metric("lotplan_solve_duration_seconds_count", method="optimal"),
            server.metric("lotplan_solve_gap_ratio_bucket", le="0.0001"),
            server.metric("lotplan_solve_saving_ratio_count"),
            server.metric("lotplan_problem_item_periods_sum"),
        ]

    before = figures()
    server.post("/plan/optimal", SMALL)
    assert [now - then for now, then in zip(figures(), before, strict=True)] == [1, 1, 1, 1, 2]


def test_callers_cannot_add_labels(server):
    before = server.metric("lotplan_requests_total", route="other", status="404")
    for path in "/made-up-1", "/made-up-2", "/examples/made-up-3":
        server.get(path)
    assert server.metric("lotplan_requests_total", route="other", status="404") == before + 2
    assert "made-up" not in server.get("/metrics").text
