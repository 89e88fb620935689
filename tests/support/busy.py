"""A front that is busy at first, and then passes requests on to the real service."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import requests


@contextmanager
def busy_front(url, refusals, retry_after=0):
    """Yields the front, with its `url` and the headers and `bodies` of its `calls`."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            front.calls.append(self.headers)
            front.bodies.append(body)
            status, content, headers = 503, b"busy", {"Retry-After": retry_after}
            if len(front.calls) > refusals:
                reply = requests.post(url + self.path, body, headers=dict(self.headers), timeout=120)
                status, content = reply.status_code, reply.content
                headers = {name: value for name, value in reply.headers.items() if name.startswith("X-")}
            self.send_response(status)
            for name, value in (headers | {"Content-Length": len(content)}).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as front:
        front.url, front.calls, front.bodies = f"http://127.0.0.1:{front.server_port}", [], []
        thread = threading.Thread(target=front.serve_forever, args=(0.02,))
        thread.start()
        try:
            yield front
        finally:
            front.shutdown()
            thread.join()
