"""Record a release's notebooks, templates and styling, so that a project's unedited copies of them follow upgrades.

Usage: python scripts/record_release.py COMMIT...
"""

import json
import subprocess
import sys

from fdrkit.core.bundled import RELEASED_FILES, fingerprint

PARTS = ("notebooks", "templates", "style", "_quarto.yml")


def git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], capture_output=True, check=True).stdout


def main() -> None:
    known = json.loads(RELEASED_FILES.read_bytes())
    for commit in sys.argv[1:]:
        for name in git("ls-tree", "-r", "--name-only", commit, *PARTS).decode().splitlines():
            known[name] = sorted({*known.get(name, ()), fingerprint(name, git("show", f"{commit}:{name}"))})
    lines = (f" {json.dumps(name)}: {json.dumps(known[name])}" for name in sorted(known))
    RELEASED_FILES.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
