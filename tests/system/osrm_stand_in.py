"""A stand-in for OSRM's table service on the loopback address, after its API's documentation."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit


def metres(a, b):
    """Eastwards is longer, so that a swap of the two ends shows."""
    return round(
        abs(a[0] - b[0]) * (120_000 if b[0] > a[0] else 100_000) + abs(a[1] - b[1]) * 70_000, 1)


class Refusal(Exception):
    pass


class OsrmStandIn(ThreadingHTTPServer):
    """Points are (longitude, latitude). `mishaps` are taken in turn, one for each request."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.max_table_size = 100
        self.islands, self.off_map, self.unsnappable = set(), set(), set()
        self.mishaps, self.answered = [], []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self.shutdown()
        self.server_close()

    def table(self, path):
        url = urlsplit(path)
        service, version, _profile, coordinates = url.path.split("/")[1:]
        if (service, version) != ("table", "v1"):
            raise Refusal("InvalidService", "Service not found!")
        points = [tuple(map(float, pair.split(","))) for pair in coordinates.split(";")]
        options = {name: value for name, [value] in parse_qs(url.query).items()}
        if len(points) < 2 or set(options) - {"sources", "destinations", "annotations"}:
            raise Refusal("InvalidOptions", "Number of coordinates needs to be at least two.")
        sources, destinations = ([points[int(i)]
                                  for i in options[name].split(";")] if name in options else points
                                 for name in ("sources", "destinations"))
        if len(sources) * len(destinations) > self.max_table_size ** 2:
            raise Refusal("TooBig", "Too many table coordinates")
        for index, point in enumerate(points):
            if point in self.unsnappable:
                raise Refusal("NoSegment",
                              f"Could not find a matching segment for coordinate {index}")
        self.answered += [(a, b) for a in sources for b in destinations if a != b]
        reply = {"code": "Ok"}
        for name, divisor in [("distance", 1), ("duration", 20)]:
            if name in options.get("annotations", "duration").split(","):
                reply[f"{name}s"] = [[
                    None if a != b and {a, b} & self.islands else metres(a, b) / divisor
                    for b in destinations] for a in sources]
        for name, ends in [("sources", sources), ("destinations", destinations)]:
            reply[name] = [{
                "location": end, "name": "", "distance": 9e5 if end in self.off_map else 4.2}
                           for end in ends]
        return reply


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def send(self, status, body):
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body.encode())

    def do_GET(self):
        mishap = self.server.mishaps.pop(0) if self.server.mishaps else None
        if mishap in ("stall", "hang up"):
            time.sleep(0.6 * (mishap == "stall"))
        elif mishap:
            self.send(*mishap)
        else:
            try:
                self.send(200, json.dumps(self.server.table(self.path)))
            except Refusal as refusal:
                self.send(400, json.dumps(dict(zip(("code", "message"), refusal.args))))
