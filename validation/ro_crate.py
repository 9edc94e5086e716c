"""Prints each requirement of RO-Crate 1.1 that roc-validator finds unmet in an unpacked release.

It runs offline, with the JSON-LD context of the package rocrate put into the validator's cache.
"""

import sys
from importlib.resources import files
from io import BytesIO
from tempfile import TemporaryDirectory
from typing import Any

from requests import PreparedRequest, Response
from requests.adapters import HTTPAdapter
from requests_cache import CachedSession
from rocrate_validator.services import validate
from urllib3 import HTTPResponse

CONTEXT = "https://w3id.org/ro/crate/1.1/context"


class PackagedContext(HTTPAdapter):
    def send(self, request: PreparedRequest, *arguments: Any, **options: Any) -> Response:
        body = BytesIO((files("rocrate") / "data/ro-crate.jsonld").read_bytes())
        headers = {"Content-Type": "application/ld+json"}
        raw = HTTPResponse(body, headers, 200, preload_content=False, request_url=request.url)
        return self.build_response(request, raw)


def main(crate: str) -> int:
    with TemporaryDirectory() as folder:
        with CachedSession(cache := f"{folder}/cache") as session:
            session.mount("https://", PackagedContext())
            session.get(CONTEXT)
        offline = {"offline": True, "cache_path": cache}
        result = validate({"rocrate_uri": crate, "profile_identifier": "ro-crate-1.1", **offline})
    for issue in result.get_issues():
        print(f"{issue.check.identifier}: {issue.message}")
    return int(not result.passed())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
