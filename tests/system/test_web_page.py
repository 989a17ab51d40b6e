"""The web page, in a real browser on a real cluster."""

import re
import signal
import subprocess

import pytest
from selenium.webdriver.common.keys import Keys

from browser import Browser
from cluster import Cluster, Mpcctl, clean_environment, wait_for
from postgres import Postgres, StandbyCluster
from protos import api, call, method
from samples import dna
from tls import certificate, tls_flags
from web import HTTP, http_port

TOKEN = "correct-horse-battery"
MARKUP = "<img src=x onerror=document.title='attacked'>"
GENOME = dna(300_000)


def url_of(cluster, host="127.0.0.1", scheme="http"):
    return f"{scheme}://{host}:{http_port(cluster.coordinator)}/"


def load_records(cluster, name, records):
    """Through the API, since a FASTA name would end at its first space."""
    chunks = [api.LoadRequest(chunk=api.TextChunk(data=data, names=[label], starts=[0]))
              for label, data in records.items()]
    call(cluster.coordinator.address, method(api, "Load"),
         api.LoadRequest(header=api.LoadHeader(name=name)), *chunks, api.LoadRequest(commit=True),
         metadata=[("authorization", f"Bearer {TOKEN}")])


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("served"), HTTP, {"MPC_TOKEN": TOKEN}) as cluster:
        cluster.start(workers=2)
        cluster.mpcctl.ok("load", "genome", "--block-size", "16KiB", input=b">chr1\n" + GENOME)
        cluster.mpcctl.ok("load", "logs", input="ok\nçà ERROR on disk 2\r\nok\n".encode())
        load_records(cluster, "odd", {MARKUP.encode(): f"<b>{MARKUP}</b>".encode(),
                                      b"caf\xe9": b"\x00\xff\xc3\xa9 MZ\x90\t\xe2\x80\xae."})
        yield cluster


@pytest.fixture(scope="module")
def chromium():
    with Browser() as started:
        yield started


@pytest.fixture
def browser(chromium):
    yield chromium
    assert chromium.script_errors() == []


@pytest.fixture
def page(browser, served):
    browser.open(url_of(served))
    browser.sign_in(TOKEN)
    browser.find("#app")
    return browser


def starts(page):
    return [int(row["Start"].replace(",", "")) for row in page.rows("#rows")]


def test_signing_in_and_out(browser, served):
    browser.open(url_of(served) + "#cluster")
    for wrong in ("guess", "пароль"):
        browser.sign_in(wrong)
        browser.expect("#sign-in-error", "does not accept this token")
        assert browser.texts("#app, #in-the-clear") == []
    browser.sign_in(TOKEN)
    browser.expect("#health", "2 workers up")
    assert [(row["Worker"], row["Address"]) for row in browser.rows("#workers")] == [
        ("w1", served.workers[0].address), ("w2", served.workers[1].address)]
    datasets = browser.rows("#datasets")
    assert [(row["Dataset"], row["Format"], row["Blocks"]) for row in datasets] == [
        ("genome", "FASTA", "19"), ("logs", "lines", "1"), ("odd", "raw", "1")]
    assert browser.run("return [document.cookie, localStorage.length, location.search]") == [
        "", 0, ""]
    browser.driver.refresh()
    browser.click("#sign-out")
    browser.find("#token")
    assert TOKEN not in browser.run("return JSON.stringify(sessionStorage)")


def test_a_match_is_marked_in_its_line(page):
    page.search("ERROR*disk", "logs")
    [row] = page.rows("#rows")
    assert (row["Line"], row["Start"], row["End"]) == ("2", "5", "18")
    assert row["Match"] == "çà ERROR on disk 2"
    assert page.texts("#rows mark") == ["ERROR on disk"]
    assert page.texts("#tally") == ["1 match"]


def test_options_give_the_rows_of_mpcctl(page, served):
    page.search("RGAATTCYA", "genome", syntax="IUPAC", strand="BOTH", mismatches=1)
    printed = served.mpcctl.ok("submit", "RGAATTCYA", "--iupac", "--strand=both", "--mismatches=1",
                               "--dataset", "genome").decode().splitlines()
    assert page.texts("#tally") == [f"{len(printed)} matches"]
    assert starts(page) == [int(line.split("\t")[1]) for line in printed[:200]]
    assert {row["Strand"] for row in page.rows("#rows")} == {"+", "−"}
    assert page.texts("#options-set") == [" · both strands · mismatches: 1"]


def test_the_form_offers_every_algorithm(page):
    offered = page.run("return [...document.querySelector('[name=algorithm]')].map((o) => o.value)")
    assert {f"ALGORITHM_{name.upper().replace('-', '_')}" for name in offered} == set(
        api.Algorithm.keys()), "add it to coordinator/web/page/index.html"


def test_pasted_text_and_a_bad_pattern(page):
    page.search("a?a", "", text="abracadabra\nbanana")
    assert page.texts("#rows mark") == ["aca", "ada", "ana", "ana"]
    page.search("[ab", "")
    page.expect("#search-notices", "Cannot search: ")
    assert page.texts("#results") == []


def test_pasted_fasta_is_refused(page):
    page.fill_in("GAATTC", "", text=">gene\nACGAA\nTTCAC")
    message = page.driver.execute_script(
        "return document.querySelector('textarea').validationMessage")
    assert "looks like FASTA" in message


def test_the_plot_covers_all_matches_and_the_table_a_few(page):
    found = [match.start() for match in re.finditer(b"A", GENOME)]
    page.search("A", "genome")
    assert page.texts("#tally") == [f"{len(found):,} matches"]
    assert starts(page) == found[:200]
    page.click("#next-rows")
    page.await_search()
    assert starts(page) == found[200:400]

    plot = page.find("#plot")
    plot.send_keys(Keys.END, Keys.LEFT)
    matches, begin, end = (int(number.replace(",", "")) for number in
                           re.findall(r"\d[\d,]*", plot.get_attribute("aria-valuetext")))
    assert begin > 0.95 * len(GENOME) and matches == GENOME.count(b"A", begin, end)
    page.press(Keys.ENTER)
    page.await_search()
    earlier = GENOME.count(b"A", 0, begin)
    assert starts(page) == found[earlier:earlier + 200]
    page.expect("#rows-note", f"Rows {earlier + 1:,} to {earlier + 200:,} of {len(found):,}")


def test_the_next_rows_go_on_between_two_matches_at_one_place(page):
    page.search("[AT]T", "", text="TT\n" + "AT\n" * 150, strand="BOTH")
    rows = page.rows("#rows")
    page.click("#next-rows")
    page.await_search()
    assert [(row["Line"], row["Strand"]) for row in rows + page.rows("#rows")] == [
        ("1", "+"), *((str(line), strand) for line in range(2, 152) for strand in "+−")]
    assert page.texts("#next-rows") == []


def test_names_and_text_stay_text(page):
    page.search(MARKUP, "odd", syntax="FIXED")
    [row] = page.rows("#rows")
    assert (row["Record"], row["Match"]) == (MARKUP, f"<b>{MARKUP}</b>")
    page.click("#job-link")
    page.expect("#job code", MARKUP)
    page.click("[href='#jobs']")
    page.expect("#jobs code", MARKUP)
    assert page.run("return document.querySelectorAll('main img, main b').length") == 0
    assert page.driver.title == "Jobs · mpcmatch"


def test_the_policy_lets_no_string_become_markup(page):
    assert page.run("try { document.body.innerHTML = '<b>' } catch (error) { return error.name }"
                    ) == "TypeError"
    assert "TrustedHTML" in "".join(page.script_errors())


def test_bytes_that_are_not_text(page):
    page.search("MZ", "odd")
    [row] = page.rows("#rows")
    assert (row["Record"], row["Match"]) == (r"caf\xE9", r"\x00\xFFé MZ\x90\t\xE2\x80\xAE.")
    page.search("4D 5A 9?", "odd", syntax="HEX")
    assert page.texts("#rows mark") == ["4D 5A 90"]


def test_numbers_of_64_bits_stay_exact(page):
    assert page.run("""
        const {count} = await import('./format.js');
        const {toBars} = await import('./histogram.js');
        const bins = {binSize: `${2n ** 60n}`, bins: ['9007199254740993', '2', '0', '0', '1']};
        const {bars} = toBars(bins, 2n ** 63n + 1n, 5);
        return [count('18446744073709551615'), `${bars[2].earlier}`, `${bars.at(-1).end}`];
    """) == [f"{2**64 - 1:,}", str(2**53 + 3), str(2**63 + 1)]
    page.run(f"location.hash = 'jobs/{2**64 - 1}'")
    page.expect("#job", "lists no such job")
    assert page.texts("#job-title") == [f"Job {2**64 - 1}"]


def test_a_job_shows_its_rounds(page, served):
    page.search("GAAT*CCC*TTA", "genome", algorithm="star-graph")
    page.click("#job-link")
    page.find(".rounds")
    job_id = int(page.texts("#job-title")[0].split()[1])
    [listed] = call(served.coordinator.address, method(api, "ListJobs"),
                    api.ListJobsRequest(details_of=job_id),
                    metadata=[("authorization", f"Bearer {TOKEN}")])
    [rounds] = [job.summary.rounds for job in listed.jobs if job.id == job_id]
    assert len(rounds) > 2
    assert [row["Round"] for row in page.rows(".rounds")[:-1]] == [r.name for r in rounds]
    # Each bar is to the mark of S as its load is to the block size.
    drawn = page.run("""return [...document.querySelectorAll('td.load .track')].map((track) =>
        parseFloat(track.firstChild.style.width) / parseFloat(track.lastChild.style.left))""")
    assert drawn == pytest.approx([r.max_received_bytes / 16384 for r in rounds], rel=1e-3)


def test_the_keyboard_is_enough(browser, served):
    def tab_to(selector):
        for _ in range(20):
            if browser.run("return document.activeElement.matches(arguments[0])", selector):
                return
            browser.press(Keys.TAB)
        pytest.fail(f"Tab does not reach {selector}")

    browser.open(url_of(served))
    browser.find("#token")
    browser.press(TOKEN, Keys.ENTER)
    browser.find("#app")
    browser.press("disk", Keys.TAB, Keys.TAB, "logs")
    tab_to("#run")
    browser.press(Keys.ENTER)
    browser.expect("#rows mark", "disk")
    browser.await_search()
    tab_to("#job-link")
    browser.press(Keys.ENTER)
    browser.expect("#job", "done")

    browser.click("[href='#jobs']")
    browser.find("#jobs table")
    tab_to("#jobs a")
    focused = browser.run("return document.activeElement.href")
    served.mpcctl.ok("submit", "ok", "--dataset", "logs")
    wait_for(lambda: browser.rows("#jobs")[0]["Pattern"] == "ok", "the list to be drawn again")
    assert browser.run("return document.activeElement.href") == focused


def test_a_narrow_window_needs_no_sideways_scrolling(browser, served):
    browser.open(url_of(served), width=320, scheme="dark")
    browser.sign_in(TOKEN)
    browser.search("GAAT*CCC*TTA", "genome", algorithm="star-graph", strand="BOTH")
    for link, shown in [("summary", "#options"), ("#job-link", ".rounds"),
                        ("[href='#jobs']", "#jobs table"), ("[href='#cluster']", "#datasets")]:
        browser.click(link)
        browser.find(shown)
        assert browser.run("return document.documentElement.scrollWidth") == 320, shown


@pytest.mark.parametrize("where", ["search", "jobs"])
def test_rows_come_before_the_end_and_a_search_can_be_cancelled(browser, new_cluster, where):
    # The first segment is on w1 alone, and the second waits for a w2 that is frozen.
    cluster = new_cluster(flags=HTTP).start(workers=1)
    cluster.mpcctl.ok("load", "d", "--block-size", 6000, input=b"early\n" * 1000)
    frozen = cluster.add_worker()
    cluster.mpcctl.ok("load", "d", "--append", input=b"late\n" * 3600)
    browser.open(url_of(cluster))
    browser.fill_in("l", "d")
    frozen.send_signal(signal.SIGSTOP)
    browser.press(Keys.ENTER)
    browser.expect("#rows", "early")
    browser.expect("#tally", "so far")
    if where == "search":
        browser.find("#cancel").click()
    else:
        browser.click("[href='#jobs']")
        browser.click("#jobs button")
        browser.expect("#jobs", "cancelled")
        browser.click("[href='#search']")
    browser.expect("#outcome", "was cancelled")
    assert len(browser.rows("#rows")) == 200 and browser.texts("#plot .unsearched")
    wait_for(lambda: cluster.mpcctl.json("jobs")[0]["state"] == "cancelled", "the job to end")


def test_a_reader_sees_only_its_datasets_and_jobs_until_it_is_revoked(
        browser, new_cluster, tmp_path):
    access = tmp_path / "access"
    token = Mpcctl(clean_environment()).ok("token", "lab", "--access", access, "--read", "lab-*")
    cluster = new_cluster(flags=[*HTTP, "--access", access], env={"MPC_TOKEN": TOKEN}).start(1)
    for name in ("lab-reads", "payroll"):
        cluster.mpcctl.ok("load", name, input=b"GAATTC\n")
    cluster.mpcctl.ok("submit", "GAATTC", "--dataset", "payroll")
    [foreign] = cluster.mpcctl.json("jobs")

    browser.open(url_of(cluster))
    browser.sign_in(token.decode().strip())
    browser.search("AAT", "lab-reads")
    assert browser.texts("#rows mark") == ["AAT"]
    browser.click("[href='#jobs']")
    browser.find("#jobs table")
    assert [(row["Pattern"], row["Started by"]) for row in browser.rows("#jobs")] == [
        ("AAT", "lab")]
    assert [row["Dataset"] for row in browser.rows("#datasets")] == ["lab-reads"]
    browser.run(f"location.hash = 'jobs/{foreign['id']}'")
    browser.expect("#job", "lists no such job")
    assert "payroll" not in browser.driver.page_source

    browser.click("[href='#search']")
    browser.run("(await import('./search_form.js')).offerDatasets([{name: 'payroll', size: 1}]);"
                "document.querySelector('[name=dataset]').value = 'payroll';"
                "document.querySelector('#run').click()")
    browser.expect("#search-notices", "Not found: ")

    access.write_text("")
    cluster.coordinator.send_signal(signal.SIGHUP)
    browser.expect("#sign-in-error", "does not accept this token")
    assert "lab-reads" not in browser.driver.page_source


def test_another_site_is_refused(browser, new_cluster):
    """The cluster has no token, so nothing else stands in the way."""
    cluster = new_cluster(flags=HTTP).start(workers=1, flags=HTTP)
    browser.open(f"http://other.test:{http_port(cluster.workers[0])}/healthz")
    assert browser.run("""
        const attempt = (options) => fetch(arguments[0] + 'api/Search', {
          method: 'POST', body: '{"pattern": "YQ==", "text": "YQ=="}', ...options,
        }).then((response) => response.status, () => 0);
        const json = {'Content-Type': 'application/json'};
        return [await attempt({headers: json}), await attempt({headers: json, mode: 'no-cors'})];
    """, url_of(cluster)) == [0, 0]
    assert cluster.mpcctl.json("jobs") == []
    assert "CORS" in "".join(browser.script_errors())

    browser.open(url_of(cluster, "rebound.test"))
    browser.expect("body", "--http-hosts")


def test_a_coordinator_that_goes_and_comes_back(browser, new_cluster):
    cluster = new_cluster(flags=[*HTTP, "--http-hosts", "mpc.test"], env={"MPC_TOKEN": TOKEN})
    cluster.start(workers=1)
    browser.open(url_of(cluster, "mpc.test"))
    browser.expect("#in-the-clear", "not encrypted")
    browser.sign_in(TOKEN)
    browser.search("secret", "", text="a secret")
    coordinator = cluster.coordinator
    assert coordinator.stop() == 0
    browser.expect("#trouble", "does not answer")

    coordinator.flags[1] = f"127.0.0.1:{http_port(coordinator)}"
    coordinator.env = coordinator.env | {"MPC_TOKEN": "another"}
    coordinator.start()
    browser.expect("#sign-in-error", "does not accept this token")
    browser.sign_in("another")
    browser.find("#app")
    assert browser.texts("#trouble, #results") == [] and browser.rows("#rows") == []


def test_a_standby_says_so_until_it_leads(browser, tmp_path):
    with Postgres(tmp_path / "postgres") as postgres:
        postgres.start()
        with StandbyCluster(tmp_path, [postgres.url(postgres.new_database())] * 2,
                            flags=HTTP) as cluster:
            leader, standby = cluster.start(workers=1).coordinators
            browser.open(f"http://127.0.0.1:{http_port(standby)}/")
            browser.expect("#trouble", leader.address)
            assert browser.texts("#trouble")[0].startswith("Not available: ")
            leader.stop()
            browser.expect("#health", "1 worker up")
            assert browser.texts("#trouble") == []


def test_with_tls_the_page_moves_to_https_before_it_asks_for_the_token(new_cluster, tmp_path):
    cert, key = certificate(tmp_path)
    tls = tls_flags(cert, key)
    cluster = new_cluster(flags=[*HTTP, *tls], env={"MPC_TOKEN": TOKEN}).start(1, tls)
    pin = subprocess.check_output(
        "openssl pkey -pubout -outform der | openssl dgst -sha256 -binary | base64",
        shell=True, input=key.read_text(), text=True).strip()
    with Browser([f"--ignore-certificate-errors-spki-list={pin}"]) as browser:
        browser.open(url_of(cluster))
        assert browser.driver.current_url == url_of(cluster, scheme="https")
        browser.sign_in(TOKEN)
        browser.search("a?a", "", text="abracadabra")
        assert browser.texts("#rows mark") == ["aca", "ada"]
