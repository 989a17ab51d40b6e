"""What --http-listen serves, where, and to whom."""

import base64
import contextlib
import http.client
import json
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from cluster import ROOT, Cluster, refusal_of, wait_for
from tls import certificate, tls_flags
from web import HTTP, Site, http_port

TOKEN = "correct-horse-battery"
SIGNED = {"Authorization": f"Bearer {TOKEN}"}
A = base64.b64encode(b"A").decode()


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    flags = [*HTTP, "--http-hosts", "mpc.example.org, Other.example"]
    with Cluster(tmp_path_factory.mktemp("served"), flags, {"MPC_TOKEN": TOKEN}) as cluster:
        yield cluster.start(workers=1, flags=HTTP)


@pytest.fixture
def site(served):
    return Site(http_port(served.coordinator))


def has_ipv6():
    with contextlib.suppress(OSError), socket.create_server(("::1", 0), family=socket.AF_INET6):
        return True
    return False


def answers(host, port):
    try:
        return Site(port, host).get("/healthz").text == "ok\n"
    except ConnectionRefusedError:
        return False


@pytest.mark.skipif(not has_ipv6(), reason="loopback has no IPv6 here")
@pytest.mark.parametrize("host", ["127.0.0.1", "[::1]", "localhost", "0.0.0.0", "[::]"])
def test_it_listens_where_it_is_told_and_nowhere_else(new_cluster, host):
    both = {"127.0.0.1", "::1"}
    expected = {
        "127.0.0.1": {"127.0.0.1"}, "0.0.0.0": {"127.0.0.1"}, "[::1]": {"::1"}, "[::]": both,
        "localhost": {found[4][0] for found in socket.getaddrinfo("localhost", 0)},
    }[host]
    flags = ["--http-listen", f"{host}:0"]
    cluster = new_cluster(flags=flags, env={"MPC_TOKEN": TOKEN}).start(1, flags)
    for daemon in cluster.daemons():
        assert {address for address in both if answers(address, http_port(daemon))} == expected
    for address in expected:
        assert Site(http_port(cluster.coordinator), address).get("/").status == 200


def test_refusals_to_start(site, tmp_path):
    for flags, cause in [
        (["--http-listen", f"127.0.0.1:{site.port}"], "already in use"),
        (["--http-listen", "[::]:0"], "--insecure"),
        (["--http-hosts", "a.example"], "needs --http-listen"),
        ([*HTTP, "--http-hosts", "https://a.example"], "without scheme or port"),
        ([*HTTP, "--http-hosts", "a.example:80"], "without scheme or port"),
    ]:
        assert cause in refusal_of(
            "mpc-coordinator", "--listen", "127.0.0.1:0", "--data-dir", tmp_path / "data", *flags)
    assert not (tmp_path / "data").exists()


def test_the_files_of_the_page(site, served):
    for file in (ROOT / "coordinator" / "web" / "page").iterdir():
        response = site.get(f"/{file.name}")
        assert response.text == file.read_text()
        assert response.headers["Content-Security-Policy"].startswith("default-src 'none';")
    assert site.get("/?from=bookmark").text == site.get("/index.html").text
    assert site.get("/../CMakeLists.txt").status == 404
    assert site.request("PUT", "/", b"").status == 405
    assert Site(http_port(served.workers[0])).get("/").status == 404


def test_only_its_own_host_names_get_the_page_but_any_gets_the_probes(site):
    for host in ["localhost", "LOCALHOST:1", "10.1.2.3:7080", "[::1]", "[fd00::2]:80",
                 "mpc.example.org", "other.example:8443"]:
        assert site.get("/", Host=host).status == 200, host
    for host in ["", "mpc-coordinator:7080", "localhost.evil.test", "127.0.0.1.evil.test",
                 "evil.mpc.example.org", "localhost@evil.test", "evil.test/@localhost"]:
        assert site.get("/", Host=host).status == 403, host
        assert site.call("GetStatus", Host=host, **SIGNED).status == 403, host
        assert site.get("/healthz", Host=host).text == "ok\n"
        assert "mpc_workers" in site.get("/metrics", Host=host).text


def test_another_origin_is_refused_even_with_the_token(site):
    own = f"http://127.0.0.1:{site.port}"
    assert site.call("GetStatus", Origin=own, **SIGNED).status == 200
    assert site.call("GetStatus", Origin="https://mpc.example.org", Host="mpc.example.org",
                     **SIGNED).status == 200
    for origin in ["http://evil.test", "null", "http://127.0.0.1", f"{own}.evil.test",
                   f"http://localhost:{site.port}"]:
        for response in (site.call("GetStatus", Origin=origin, **SIGNED),
                         site.request("OPTIONS", "/api/GetStatus", None, Origin=origin)):
            assert response.status == 403 and "another origin" in response.text
            assert "Access-Control-Allow-Origin" not in response.headers
    assert site.get("/api.js", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="script").status == 403
    assert site.get("/", Sec_Fetch_Site="cross-site", Sec_Fetch_Dest="document").status == 200


@pytest.mark.parametrize("name", ["GetStatus", "ListDatasets", "ListJobs", "Search", "Cancel"])
def test_every_call_needs_the_token(site, name):
    for token in [None, TOKEN, f"Bearer {TOKEN}x", "Bearer caf\xe9", "Bearer a\tb", "x" * 9000]:
        response = site.call(name, **{} if token is None else {"Authorization": token})
        [line] = response.lines()
        assert (response.status, line["status"]["code"]) == (401, "UNAUTHENTICATED")
    assert site.call(name, **SIGNED).status != 401


def test_bad_calls_name_their_cause(site):
    def post(body, kind="application/json"):
        return site.request("POST", "/api/Search", body, Content_Type=kind, **SIGNED)

    for response, status, cause in [
        (site.call("Drop", {"name": "d"}, **SIGNED), 404, "no call that the web page may make"),
        (site.get("/api/GetStatus", **SIGNED), 400, "POST"),
        (post(b"{}", "text/plain"), 400, "application/json"),
        (post(b'{"pattern": \xff'), 400, "no SearchRequest"),
        (post(b'{"preview":' * 50_000), 400, "no SearchRequest"),
        (post(b'{"patern": ""}'), 400, "patern"),
        (site.call("Search", {"pattern": A, "dataset": 'no"\\'}, **SIGNED), 404, "dataset"),
    ]:
        assert response.status == status and cause in response.lines()[-1]["status"]["message"]
    response = post(b" " * 2_000_000)
    assert (response.status, response.text) == (413, "the request is over 1 MiB\n")


def test_a_long_answer_arrives_whole(site):
    text = base64.b64encode(b"A" * 50_000).decode()
    *replies, end = site.call("Search", {"pattern": A, "text": text}, **SIGNED).lines()
    assert end == {"status": {"code": "OK", "message": ""}}
    batches = [line["reply"]["matches"] for line in replies if "matches" in line["reply"]]
    assert [int(start) for batch in batches for start in batch["starts"]] == list(range(50_000))


def test_connections_that_are_over_or_silent_leave_room(site):
    with contextlib.ExitStack() as stack:
        for _ in range(600):
            stack.enter_context(socket.create_connection(("127.0.0.1", site.port)))
            assert site.get("/healthz").status == 200


@pytest.mark.parametrize("how", ["hang up", "shut down"])
def test_searches_that_wait(new_cluster, how):
    cluster = new_cluster(flags=HTTP).start(workers=1)
    cluster.mpcctl.ok("load", "d", input=b"AAA")
    site = Site(http_port(cluster.coordinator))
    cluster.workers[0].send_signal(signal.SIGSTOP)
    connections = [site.connect() for _ in range(20)]
    for connection in connections:
        connection.request("POST", "/api/Search", json.dumps({"pattern": A, "dataset": "d"}),
                           {"Content-Type": "application/json"})
    assert all(b"plan" in connection.getresponse().readline() for connection in connections)
    assert site.get("/healthz").status == 200
    if how == "shut down":
        assert cluster.coordinator.stop() == 0
        return
    for connection in connections:
        connection.close()
    wait_for(lambda: [job["state"] for job in cluster.mpcctl.json("jobs")] == ["cancelled"] * 20,
             "the jobs to be cancelled")


def test_shutting_down_while_calls_keep_coming(new_cluster):
    def keep_calling(site, answers):
        with contextlib.suppress(OSError, http.client.HTTPException):
            while len(answers) < 100_000:
                answers.append(site.call("GetStatus").status)

    coordinator = new_cluster(flags=HTTP).coordinator
    for _ in range(10):
        coordinator.start()
        answers = []
        with ThreadPoolExecutor(8) as pool:
            for _ in range(8):
                pool.submit(keep_calling, Site(http_port(coordinator)), answers)
            wait_for(lambda: len(answers) > 20, "calls to be answered")
            assert coordinator.stop() == 0


def test_with_tls_only_the_probes_answer_in_the_clear(new_cluster, tmp_path):
    cert, key = certificate(tmp_path)
    flags = [*HTTP, *tls_flags(cert, key)]
    cluster = new_cluster(flags=flags, env={"MPC_TOKEN": TOKEN}).start(1, flags)
    port = http_port(cluster.coordinator)
    plain, secure = Site(port), Site(port, authority=cert)
    for site in (plain, secure, Site(http_port(cluster.workers[0]))):
        assert site.get("/healthz", Host="mpc-coordinator").text == "ok\n"
        assert "mpc_worker" in site.get("/metrics", Host="mpc-coordinator").text

    response = plain.get("/")
    assert (response.status, response.headers["Location"]) == (307, f"https://127.0.0.1:{port}/")
    assert plain.call("GetStatus", **SIGNED).status == 403
    assert secure.call("GetStatus").status == 401
    assert secure.call("GetStatus", Origin=f"http://127.0.0.1:{port}", **SIGNED).status == 403
    assert secure.call("GetStatus", **SIGNED).lines()[0]["reply"]["workers"][0]["up"]
