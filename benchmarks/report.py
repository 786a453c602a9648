"""The solver benchmark's results as a Markdown table."""

from typing import Any

import numpy as np
import pandas as pd

from .families import FAMILIES

NAMES = {
    "convex": "convex combination",
    "choice": "multiple choice",
    "vehicles": "vehicle counts",
    "cplex": "multiple choice, CPLEX",
    "search": "search",
}


def report(rows: list[dict[str, Any]]) -> str:
    """A baseline is shown with whichever HiGHS options served it best on that family."""
    results = pd.DataFrame(rows).astype({"gap": float, "first_plan_seconds": float})
    results["gap"] = results["gap"].fillna(np.inf)
    lines = [
        "| Family | Goal | Method | Met | Seconds | Worst | Worst gap "
        "| First plan | Cores used | MB |",
        "|---|---|---|" + "--:|" * 7,
    ]
    for name, family in FAMILIES.items():
        for method, label in NAMES.items():
            runs = results[(results["family"] == name) & (results["method"] == method)]
            if len(runs):
                best = min(
                    (each for _, each in runs.groupby("options")),
                    key=lambda r: _rank(r, family.gap),
                )
                options = best["options"].iloc[0]
                goal = f"{family.gap:.2%} in {family.time_limit:g} s"
                cells = (
                    name,
                    goal,
                    f"{label}, {options}" if options else label,
                    *_figures(best, family.gap),
                )
                lines.append("| " + " | ".join(cells) + " |")
    return "\n".join(lines)


def _rank(runs: pd.DataFrame, goal: float) -> tuple[float, float]:
    return float(runs["gap"].clip(goal, 1).mean()), _typical(runs["seconds"])


def _figures(runs: pd.DataFrame, goal: float) -> list[str]:
    worst, first = runs["gap"].max(), runs["first_plan_seconds"].max()
    return [
        f"{(runs['gap'] <= goal * (1 + 1e-6)).sum()} of {len(runs)}",
        f"{_typical(runs['seconds']):.3g}",
        f"{runs['seconds'].max():.3g}",
        f"{worst:.2%}" if np.isfinite(worst) else "no plan",
        "" if np.isnan(first) else f"{first:.2f}",
        f"{runs['cores_used'].mean():.1f}",
        f"{runs['megabytes'].max():.0f}",
    ]


def _typical(values: pd.Series) -> float:
    """The geometric mean."""
    return float(np.exp(np.log(values).mean()))
