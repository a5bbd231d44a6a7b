"""What a read or a write found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._native import Outcome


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


def total(outcomes: Sequence[Outcome]) -> Summary:
    return Summary(
        records=sum(outcome["records"] for outcome in outcomes),
        bad_records=sum(outcome["bad_records"] for outcome in outcomes),
        filtered_records=sum(outcome["filtered_records"] for outcome in outcomes),
        nulled_values=sum(outcome["nulled_values"] for outcome in outcomes),
    )


def unmatched_rules(outcomes: Sequence[Outcome]) -> list[str]:
    """A warning for each rule that matched in none of these."""
    if not total(outcomes).records:
        return []
    return [
        f"no record matches {rule}; is it mistyped, or behind a rule that matches first?"
        for rule in outcomes[0]["unmatched_rules"]
        if all(rule in outcome["unmatched_rules"] for outcome in outcomes)
    ]
