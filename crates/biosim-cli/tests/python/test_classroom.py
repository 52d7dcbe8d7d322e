"""What `biosim serve` shows a teacher whose students watch on their own phones."""

import subprocess
import urllib.request
from itertools import takewhile
from urllib.parse import urljoin, urlsplit

import numpy as np
import pytest
import zxingcpp
from serving import serving

# Whether the upper and the lower half of each letter is dark.
HALVES = {" ": (0, 0), "▀": (1, 0), "▄": (0, 1), "█": (1, 1)}


def scanned(letters):
    rows = [[HALVES[letter][half] for letter in line] for line in letters for half in (0, 1)]
    picture = np.kron(255 * (1 - np.array(rows)), np.ones((8, 8))).astype(np.uint8)
    return [code.text for code in zxingcpp.read_barcodes(picture, try_invert=False)]


def test_the_qr_code_leads_to_the_students_view():
    with serving("--host", "0.0.0.0", "--pin", "2468", stderr=subprocess.PIPE) as server:
        about = takewhile(lambda line: "to end it" not in line, server.process.stdout)
        urls = [line.split()[-1] for line in about if line.startswith("students open: ")]
        if not urls:
            pytest.skip("this computer is on no network")
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        # Through the loopback, so that the test sends nothing to a network's address.
        page = opener.open(urljoin(server.url, urlsplit(urls[0]).path))
        assert page.headers.get_content_type() == "text/html"
        server.process.kill()
        code = server.process.stderr.read().splitlines()
    assert urls[0].endswith(f":{server.port}/student")
    assert scanned(code) == urls[:1]
