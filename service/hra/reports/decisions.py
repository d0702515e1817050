"""The parts of a report on uncertainty and improvements, which three methods share."""

from collections.abc import Sequence
from typing import Protocol

from hra.core.schema import Identified
from hra.core.wording import quote_all
from hra.reports.content import Figure, Sheet, label, sheet_of
from hra.reports.drawing import charts
from hra.sensitivity.improvements import ImprovementsResult
from hra.sensitivity.uncertainty import UncertaintyResult


class Decided(Protocol):
    @property
    def uncertainty(self) -> UncertaintyResult | None: ...
    @property
    def improvements(self) -> ImprovementsResult | None: ...


def findings(result: Decided) -> list[str]:
    found = []
    if spread := result.uncertainty:
        total = spread.total
        found.append(
            f"Over {spread.samples:,} draws its mean is {total.mean:.2g}, "
            f"and 90% lie from {total.p5:.2g} to {total.p95:.2g}."
        )
    if (gains := result.improvements) and any(gain.reduction > 0 for gain in gains.psfs):
        psf = min(gains.psfs, key=lambda gain: gain.rank)
        found.append(
            f"Of all PSFs, one point more on “{label(psf)}” helps most: "
            f"it lowers the total to {psf.total:.3g}."
        )
    if gains and (best := gains.best):
        chosen = quote_all(best.measures) or "no measure"
        found.append(
            f"The best plan within the budget ({best.method}) is {chosen}. "
            f"It costs {best.cost:g} and leaves {best.total:.3g}."
        )
    return found


def sheets(result: Decided) -> list[Sheet]:
    found = []
    if spread := result.uncertainty:
        rows = [["Total", *dict(spread.total).values(), None]]
        rows += [
            [t.id, t.mean, t.standard_error, t.p5, t.p50, t.p95, t.chance_worst]
            for t in spread.tasks
        ]
        found.append(
            Sheet(
                "Uncertainty",
                ["Task", "Mean", "Standard error", "5%", "Median", "95%", "Chance worst"],
                rows,
            )
        )
    if gains := result.improvements:
        found.append(
            sheet_of(
                "One point more",
                gains.psfs,
                PSF="id",
                Total="total",
                Reduction="reduction",
                Rank="rank",
            )
        )
        chosen = gains.best.measures if gains.best else []
        measures = [
            [each.id, each.total, each.reduction, each.rank, each.id in chosen]
            for each in gains.measures
        ]
        found.append(
            Sheet(
                "Measures", ["Measure", "Total", "Reduction", "Rank", "In the best plan"], measures
            )
        )
    return found


def figures(result: Decided) -> list[Figure]:
    if not (gains := result.improvements):
        return []
    rows = [(f"One point on {label(gain)}", gain.reduction) for gain in gains.psfs]
    rows = sorted(
        rows + [(label(gain), gain.reduction) for gain in gains.measures], key=lambda row: -row[1]
    )
    series = {"Reduction": [row[1] for row in rows]}
    return [
        charts.bars(
            "What to fix first",
            "Reduction of the total",
            [row[0] for row in rows],
            series,
            "Each change alone.",
        )
    ] * bool(rows)


def heps(tasks: Sequence[tuple[Identified, float]], result: Decided) -> Figure:
    spreads = (
        {task.id: (task.p5, task.p95) for task in result.uncertainty.tasks}
        if result.uncertainty
        else {}
    )
    rows = [charts.Estimate(label(task), hep, spreads.get(task.id)) for task, hep in tasks]
    caption = (
        "Bars run from the 5th to the 95th percentile."
        if spreads
        else "Point values. No intervals were asked for."
    )
    return charts.ranked("Error probability of each task", "HEP", rows, caption)
