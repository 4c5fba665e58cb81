import gzip
import hashlib
import socket
import struct
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest

from hetmoran_cli.data.catalogue import download
from hetmoran_cli.data.catalogue.datasets import Dataset, cache_folder, catalogue, load_dataset
from hetmoran_cli.data.load import load_graph
from hetmoran_cli.errors import HetmoranError, InputError

from support import run

EDGES = b"a b\nb c\nx y\n"
PACKED = gzip.compress(EDGES)


class Handler(BaseHTTPRequestHandler):
    """The first part of the path says how to misbehave."""

    def handle(self):
        if not self.server.handshake:
            super().handle()
            return
        self.server.requests.append(self.server.handshake)
        self.connection.recv(2**16)
        if self.server.handshake == "stalled":
            self.server.closing.wait()
        elif self.server.handshake == "reset":
            self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self.rfile.close()
            self.connection.close()
        elif self.server.handshake == "not TLS":
            self.wfile.write(b"HTTP/1.0 400 Bad Request\r\n\r\n")

    def do_GET(self):
        behaviour = self.path.split("/")[1]
        self.server.requests.append(behaviour)
        if behaviour.endswith("-once") and self.server.requests.count(behaviour) == 1:
            behaviour = behaviour.removesuffix("-once")
        if behaviour == "missing":
            self.send_error(404)
        elif behaviour == "busy":
            self.send_response_only(503)
            for name, value in self.server.busy_headers.items():
                self.send_header(name, value)
            self.end_headers()
        elif behaviour == "silent":
            self.server.closing.wait()
        elif behaviour == "trickling":
            with suppress(OSError):
                self.wfile.write(b"HTTP/1.0 200 OK\r\nServer: ")
                while not self.server.closing.wait(0.005):
                    self.wfile.write(b"x")
        elif behaviour == "dropped":
            self.close_connection = True
        else:
            body = {"wrong": gzip.compress(b"a b\n"), "damaged": PACKED[:-9]}.get(behaviour, PACKED)
            self.send_response(200)
            self.send_header("Content-Length", {"cut": 999, "huge": 2**40}.get(behaviour, len(body)))
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    monkeypatch.setenv("HETMORAN_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.delenv("HETMORAN_MIRROR", raising=False)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.closing = [], threading.Event()
        server.pauses, server.busy_headers, server.handshake = [], {}, None
        monkeypatch.setattr(
            download,
            "time",
            SimpleNamespace(monotonic=time.monotonic, time=time.time, sleep=server.pauses.append),
        )
        server.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.closing.set()
        server.shutdown()


@pytest.fixture
def offer(server, monkeypatch):
    """Put the graph `tiny` in the catalogue, with an address for each behaviour."""

    def add(*behaviours, nodes=3):
        addresses = [f"{server.address}/{behaviour}/tiny.txt.gz" for behaviour in behaviours]
        members = {"tiny.txt": hashlib.sha256(EDGES).hexdigest()}
        dataset = Dataset("tiny", "Tiny", "", "tiny.txt.gz", addresses, members, "plain", nodes, 4, 4)
        monkeypatch.setitem(catalogue(), "tiny", dataset)

    return add


def cached():
    return [path for path in cache_folder().iterdir() if path.suffix != ".lock"]


def test_addresses_are_tried_in_turn_and_only_once(server, offer):
    offer("missing", "wrong", "good")
    reports = []
    assert load_dataset("tiny", lambda *report: reports.append(report)).labels == ("a", "b", "c")
    assert load_graph("tiny").labels == ("a", "b", "c")
    assert server.requests == ["missing", "wrong", "good"]
    assert reports[-1] == (len(PACKED), len(PACKED))


@pytest.mark.parametrize(
    ("behaviour", "reason"),
    [
        ("missing", "HTTP 404"),
        ("wrong", "wrong checksum"),
        ("damaged", "cannot unpack"),
        ("cut", "cut off"),
        ("huge", "larger than the limit"),
        ("silent", "timed out"),
        ("trickling", "timed out"),
        ("busy", "HTTP 503"),
    ],
)
def test_a_failed_download_is_explained_and_not_cached(offer, monkeypatch, behaviour, reason):
    if reason == "timed out":
        monkeypatch.setattr(download, "SILENCE_SECONDS", 0.03)
    offer(behaviour)
    with pytest.raises(HetmoranError, match=rf"/{behaviour}/tiny.txt.gz: .*{reason}.*\n.*HETMORAN_MIRROR"):
        load_dataset("tiny")
    assert not cached()


@pytest.mark.parametrize("behaviour", ["busy", "silent", "trickling", "cut", "dropped"])
def test_a_passing_failure_is_retried(server, offer, monkeypatch, behaviour):
    monkeypatch.setattr(download, "SILENCE_SECONDS", 0.2)
    offer(f"{behaviour}-once")
    assert load_dataset("tiny").nodes == 3
    assert server.pauses[0] == 1


@pytest.mark.parametrize(
    ("asked", "pauses"),
    [
        ("", [1, 2]),
        ("5", [5, 5]),
        ("999", [30, 30]),
        ("Sun, 06 Nov 1994 08:49:37 GMT", [7, 7]),
        ("Sunday, 06-Nov-94 08:49:37 GMT", [7, 7]),
        ("Sun Nov  6 08:49:37 1994", [7, 7]),
        ("Sun, 06 Nov 1994 09:49:37 GMT", [30, 30]),
        ("Sun, 06 Nov 1994 07:49:37 GMT", [1, 2]),
        ("Sun, 06 Nov 99999 07:49:37 GMT", [1, 2]),
        ("soon", [1, 2]),
    ],
)
def test_pauses_grow_and_follow_the_server(server, offer, asked, pauses):
    server.busy_headers = {"Retry-After": asked, "Date": "Sun, 06 Nov 1994 08:49:30 GMT"}
    offer("busy", "good")
    assert load_dataset("tiny").nodes == 3
    assert (server.pauses, server.requests) == (pauses, ["busy"] * 3 + ["good"])


def test_a_date_goes_by_our_clock_if_the_server_sends_none(server, offer):
    server.busy_headers = {"Retry-After": formatdate(time.time() + 3600, usegmt=True)}
    offer("busy-once")
    assert (load_dataset("tiny").nodes, server.pauses) == (3, [30])


@pytest.mark.parametrize(
    ("handshake", "pauses"), [("stalled", [1, 2]), ("reset", [1, 2]), ("closed", [1, 2]), ("not TLS", [])]
)
def test_a_handshake_that_breaks_off_is_tried_again(server, monkeypatch, handshake, pauses):
    if handshake == "stalled":
        monkeypatch.setattr(download, "SILENCE_SECONDS", 0.1)
    server.handshake = handshake
    with pytest.raises(HetmoranError):
        download.download(server.address.replace("http", "https"))
    assert server.pauses == pauses


def test_a_refused_connection_is_not_tried_again(server):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(HetmoranError, match="refused"):
            download.download(f"http://127.0.0.1:{unheard.getsockname()[1]}")
    assert not server.pauses


def test_a_mirror_may_be_in_the_home_folder(server, offer, saved, monkeypatch):
    offer("good")
    folder = saved(PACKED, "tiny.txt.gz").parent
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(folder.parent))
    monkeypatch.setenv("HETMORAN_MIRROR", f"~/{folder.name}")
    assert load_dataset("tiny").nodes == 3
    assert not server.requests


def test_the_fetch_command_says_that_it_tries_again(offer):
    offer("busy-once")
    fetched = run("fetch", "tiny")
    assert fetched.stdout.splitlines()[1].split()[:3] == ["tiny", "3", "4"]
    assert "HTTP 503 Service Unavailable; trying again in 1 s" in fetched.stderr


def test_wrong_counts_are_not_cached(offer):
    offer("good", nodes=4)
    with pytest.raises(HetmoranError, match="the catalogue says"):
        load_dataset("tiny")
    assert not cached()


def test_a_mirror_folder_comes_first(server, offer, saved, monkeypatch):
    offer("good")
    monkeypatch.setenv("HETMORAN_MIRROR", str(saved(PACKED, "tiny.txt.gz").parent))
    assert load_dataset("tiny").nodes == 3
    assert not server.requests


def test_a_mirror_address_comes_first(server, offer, monkeypatch):
    offer("good")
    monkeypatch.setenv("HETMORAN_MIRROR", f"{server.address}/mirror/")
    assert load_dataset("tiny").nodes == 3
    assert server.requests == ["mirror"]


def test_a_mirror_without_the_file_is_passed_over(offer, monkeypatch, tmp_path):
    offer("good")
    monkeypatch.setenv("HETMORAN_MIRROR", str(tmp_path))
    assert load_dataset("tiny").nodes == 3


def test_a_corrupted_cache_is_mended(offer):
    offer("good")
    load_dataset("tiny")
    (entry,) = cached()
    entry.write_bytes(b"a b\nb z\n")
    assert load_dataset("tiny").labels == ("a", "b", "c")
    assert entry.read_bytes() == EDGES


def test_a_cache_that_cannot_be_written_only_warns(offer, saved, monkeypatch, caplog):
    offer("good")
    monkeypatch.setenv("HETMORAN_CACHE", str(saved("a file, not a folder")))
    assert load_dataset("tiny").nodes == 3
    assert "HETMORAN_CACHE" in caplog.text


def test_fetches_at_once_share_one_download(server, offer):
    offer("good")
    with ThreadPoolExecutor(4) as pool:
        assert [graph.nodes for graph in pool.map(load_dataset, ["tiny"] * 4)] == [3] * 4
    assert server.requests == ["good"]


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(InputError, match="nearest is 'polblogs'"):
        load_dataset("poll-blogs")


def test_the_papers_graphs():
    arcs = {name: dataset.paper_arcs for name, dataset in catalogue().items() if dataset.in_paper}
    assert arcs == {"facebook": 5028, "colocation": 53188, "mammalia": 1045, "polblogs": 15839}


@pytest.mark.slow
@pytest.mark.usefixtures("real_graphs")
@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("facebook", (324, 5028, False, False)),
        ("colocation", (242, 53188, False, True)),
        ("mammalia", (327, 1045, True, True)),
        ("polblogs", (793, 15781, True, False)),
        ("facebook-1k", (1034, 53498, False, False)),
        ("facebook-4k", (3963, 2 * 88156, False, False)),
        ("lastfm", (7624, 2 * 27806, False, False)),
        ("enron", (33696, 361622, False, False)),
    ],
)
def test_real_graphs(monkeypatch, name, facts):
    monkeypatch.setitem(catalogue(), name, replace(catalogue()[name], addresses=[]))  # the mirror or nothing
    graph = load_graph(name)
    graph.require_connected()
    assert (graph.nodes, graph.arcs, graph.directed, graph.weighted) == facts
    assert graph.digest == load_dataset(name).digest
