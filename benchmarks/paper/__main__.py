"""Reruns the paper's experiments: prints their tables and saves their plots."""

from __future__ import annotations

import argparse
from pathlib import Path

from . import block_models, real_networks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small graphs and one repeat, for CI")
    parser.add_argument("--repeats", type=int, default=5, help="graphs for each point (default: 5)")
    parser.add_argument("--figures", type=int, nargs="+", choices=range(2, 6), default=range(2, 6))
    parser.add_argument(
        "--jobs", type=int, default=-1, help="processes (default: one on each core)"
    )
    parser.add_argument("--out", type=Path, default=Path("build/paper"), help="gets the plots")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    synthetic = {2: block_models.figure_2, 3: block_models.figure_3, 4: block_models.figure_4}
    for number in options.figures:
        print(f"\n## Figure {number}")
        if number in synthetic:
            repeats = 1 if options.quick else options.repeats
            figure = block_models.run(synthetic[number](options.quick), repeats, options.jobs)
        else:
            figure = real_networks.run(1 if options.quick else 100, options.jobs)
        figure.savefig(options.out / f"figure{number}.png", dpi=80)


if __name__ == "__main__":
    main()
