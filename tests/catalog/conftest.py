"""A catalog of the test's own, whose URLs all lead to a web server on loopback."""

import csv
import shutil
import threading
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from kplexbench.catalog import entries
from kplexbench.catalog.download import sources, transfer
from kplexbench.resources import data_path


class Server(ThreadingHTTPServer):
    """Gives each path's replies in turn, and then the last one again.

    A reply is a body, a status, or a function of the request's handler.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.replies = {}
        self.requests = Counter()

    def serve(self, path, *replies):
        self.replies[path] = replies
        return self.url + path


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        replies = self.server.replies.get(self.path, [404])
        reply = replies[min(self.server.requests[self.path], len(replies) - 1)]
        self.server.requests[self.path] += 1
        if callable(reply):
            reply(self)
        elif isinstance(reply, int):
            self.send_error(reply)
        else:
            self.answer(200, reply)

    def answer(self, status, body, **headers):
        self.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with Server() as running:
        threading.Thread(target=running.serve_forever, args=(0.005,), daemon=True).start()
        yield running
        running.shutdown()


class Catalog:
    def __init__(self, root):
        self.root = root
        self.tables = {
            "graphs": [["name", "vertices", "edges", "sets", "aliases", "recipe", "note"]],
            "sources": [["graph", "url", "member", "format", "hash"]],
        }
        shutil.copytree(data_path("instances"), root / "instances")
        self.write()

    def add(self, name, *places, vertices=4, edges=4):
        """A graph of the set `snap`. A place is a URL, or a dict of the columns of a source."""
        self.tables["graphs"].append([name, vertices, edges, "snap", "", "", ""])
        for place in places:
            given = {"url": place} if isinstance(place, str) else place
            row = {"url": "", "member": "", "format": "dimacs", "hash": ""} | given
            self.tables["sources"].append([name, *row.values()])
        self.write()

    def write(self):
        for name, rows in self.tables.items():
            with (self.root / "instances" / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        forget_tables()


def forget_tables():
    for cached in (entries.all_entries, entries._by_loose_name, sources._sources_by_graph):
        cached.cache_clear()


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("KPLEXBENCH_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def catalog(tmp_path, monkeypatch, cache):
    monkeypatch.setattr(entries, "data_path", lambda relative: tmp_path / relative)
    monkeypatch.setattr(transfer, "RETRY_WAITS", (0, 0))
    yield Catalog(tmp_path)
    forget_tables()
