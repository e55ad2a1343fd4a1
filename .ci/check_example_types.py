"""Checks the README's and the guide's examples with mypy, and that a misspelt name is an error."""

import re
import sys
import tempfile
from pathlib import Path

from mypy import api

MISSPELT = "from nx_fair_cluster import fair_spectral_comunities\n"


def errors_in(program: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "example.py")).write_text(program, "utf-8")
        report, failure, status = api.run([str(path)])
    return report + failure if status else ""


for page in ("README.md", "docs/guide.md"):
    examples = re.findall(r"```python\n(.*?)```", Path(page).read_text("utf-8"), re.DOTALL)
    if errors := errors_in("\n".join(examples)):
        sys.exit(f"The examples in {page} do not pass mypy:\n{errors}")
if "has no attribute" not in errors_in(MISSPELT):
    sys.exit("mypy accepts a misspelt name that is imported from the package.")
