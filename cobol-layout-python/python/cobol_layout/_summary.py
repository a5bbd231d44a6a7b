"""What a read or a write found."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._native import SummaryDict


@dataclass(frozen=True)
class Alteration:
    """How often one field was changed in one way."""

    #: defaulted, blanked, truncated, rounded, nulled, dropped, respelt or guarded.
    kind: str
    #: None for whole rows or records.
    field: str | None
    count: int
    #: From 1, in the first file that had this change.
    first_record: int


@dataclass(frozen=True)
class Summary:
    """Counts over all files."""

    #: Good or bad.
    records: int
    #: Those that `on_invalid="skip"` left out.
    bad_records: int
    #: Those that `where` left out.
    filtered_records: int
    #: What `on_invalid="null"` made null.
    nulled_values: int
    #: What was dropped, invented or altered. Two summaries are equal if the counts above are.
    changes: tuple[Alteration, ...] = dataclasses.field(default=(), compare=False)
    #: The exact total of each field that `sum` names.
    sums: Mapping[str, Decimal] = dataclasses.field(default_factory=dict, compare=False)


def _changes(outcomes: Sequence[SummaryDict]) -> tuple[Alteration, ...]:
    found: dict[tuple[str, str | None], Alteration] = {}
    for outcome in outcomes:
        for kind, field, count, first_record in outcome["changes"]:
            earlier = found.get((kind, field), Alteration(kind, field, 0, first_record))
            found[kind, field] = dataclasses.replace(earlier, count=earlier.count + count)
    return tuple(found.values())


def _sums(outcomes: Sequence[SummaryDict]) -> dict[str, Decimal]:
    # Python would round to 28 digits.
    exact, sums = Context(prec=100), dict[str, Decimal]()
    for outcome in outcomes:
        for field, part in outcome["sums"]:
            sums[field] = exact.add(sums.get(field, Decimal(0)), Decimal(part))
    return sums


def total(outcomes: Sequence[SummaryDict]) -> Summary:
    return Summary(
        records=sum(outcome["records"] for outcome in outcomes),
        bad_records=sum(outcome["bad_records"] for outcome in outcomes),
        filtered_records=sum(outcome["filtered_records"] for outcome in outcomes),
        nulled_values=sum(outcome["nulled_values"] for outcome in outcomes),
        changes=_changes(outcomes),
        sums=_sums(outcomes),
    )


def total_of_tables(passes: Sequence[Sequence[SummaryDict]]) -> Summary:
    """Each table has had a pass over the same records, and has changed only its own fields."""
    first, *others = passes
    of_fields = [outcome.copy() for outcomes in others for outcome in outcomes]
    for outcome in of_fields:
        outcome.update({"records": 0, "bad_records": 0, "filtered_records": 0, "sums": []})
        outcome["changes"] = [change for change in outcome["changes"] if change[1] is not None]
    return total([*first, *of_fields])


def unmatched_rules(outcomes: Sequence[SummaryDict]) -> list[str]:
    """A warning for each rule that matched in none of these."""
    if not total(outcomes).records:
        return []
    return [
        f"no record matches {rule}; is it mistyped, or behind a rule that matches first?"
        for rule in outcomes[0]["unmatched_rules"]
        if all(rule in outcome["unmatched_rules"] for outcome in outcomes)
    ]
