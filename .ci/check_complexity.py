"""Fails if more than ten of the package's functions have a cyclomatic complexity over 20.

radon also counts each `and`, `or` and comprehension, which ruff's C901 does not.
"""

import sys
from pathlib import Path

from radon.complexity import cc_visit
from radon.visitors import Function

LIMIT, MOST_OVER_IT = 20, 10

over = [
    f"{path}:{block.lineno} {block.name} ({block.complexity})"
    for path in sorted(Path("nx_fair_cluster").rglob("*.py"))
    for block in cc_visit(path.read_text("utf-8"))
    if isinstance(block, Function) and block.complexity > LIMIT
]
print(f"{len(over)} functions have a complexity over {LIMIT}:", *over, sep="\n  ")
sys.exit(len(over) > MOST_OVER_IT)
