"""The solver benchmark's results as Markdown tables."""

from typing import Any

import numpy as np
import pandas as pd

from core.optimize.plan import OPTIMAL_GAP

NAMES = {
    "convex": "convex combination",
    "choice": "multiple choice",
    "cplex": "multiple choice, CPLEX",
    "search": "search",
}


def report(rows: list[dict[str, Any]]) -> str:
    results = pd.DataFrame(rows).astype({"gap": float, "first_plan_seconds": float})
    # A worker's processor time is not counted in its caller's, so that trial goes by the clock.
    in_worker = (results["size"] == "cilegon") & (results["method"] == "search")
    results["work"] = results["seconds"] * results["core_share"].where(~in_worker, 1)
    results["building"] = results["build_seconds"] * results["work"] / results["seconds"]
    lines = [
        "| Size | Method | Proven | Seconds | Building | Times the search | Median gap | Worst gap "
        "| First plan | MB |",
        "|---|---|" + "--:|" * 8,
    ]
    for size, trials in results.groupby("size", sort=False):
        searching = _typical(trials[trials["method"] == "search"]["work"])
        for method, name in NAMES.items():
            if len(runs := trials[trials["method"] == method]):
                lines.append(_row(size, name, *_figures(runs, searching)))
    return "\n".join([*lines, "", *_gaps_by_network(results)])


def _figures(runs: pd.DataFrame, searching: float) -> list[str]:
    gaps, first = runs["gap"].fillna(np.inf), runs["first_plan_seconds"].max()
    return [
        f"{(gaps <= OPTIMAL_GAP).sum()} of {len(runs)}",
        f"{_typical(runs['work']):.3g}",
        f"{_typical(runs['building']):.2g}",
        f"{_typical(runs['work']) / searching:.1f}",
        _percent(gaps.median()),
        _percent(gaps.max()),
        "" if np.isnan(first) else f"{first:.2f}",
        f"{runs['megabytes'].max():.0f}",
    ]


def _gaps_by_network(results: pd.DataFrame) -> list[str]:
    """Where both were cut short by the limit, the gaps are what is compared."""
    lines = ["| Network | Better baseline | Search | Share of a core |", "|---|--:|--:|--:|"]
    limited = results[~results["size"].isin(["cilegon", "10x50"])]
    for (size, kind, seed), trials in limited.groupby(["size", "kind", "seed"], sort=False):
        ours = trials["method"] == "search"
        if ours.any():
            theirs = "" if ours.all() else _percent(trials[~ours]["gap"].min())
            gap, share = trials[ours][["gap", "core_share"]].iloc[0]
            lines.append(_row(f"{size} {kind} {seed}", theirs, _percent(gap), f"{share:.0%}"))
    return lines


def _typical(values: pd.Series) -> float:
    """The geometric mean."""
    return float(np.exp(np.log(values).mean()))


def _percent(gap: float) -> str:
    return f"{gap:.3%}" if np.isfinite(gap) else "no plan"


def _row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"
