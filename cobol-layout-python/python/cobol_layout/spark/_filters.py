"""Spark's filters as conditions on records. Spark still applies them, so these only save decoding."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from .._conversion import Conversion

# By name, since Spark 4.0 lacks the classes.
_RELATIONS: dict[str, str] = {
    "EqualTo": "=",
    "EqualNullSafe": "=",
    "In": "=",
    "GreaterThan": ">",
    "GreaterThanOrEqual": ">=",
    "LessThan": "<",
    "LessThanOrEqual": "<=",
}
_TEXT_STARTS: tuple[str, ...] = ("EqualTo", "EqualNullSafe", "In", "StringStartsWith")


def condition(conversion: Conversion, spark_filter: Any) -> str | None:
    kind = type(spark_filter).__name__
    if kind not in _RELATIONS and kind not in _TEXT_STARTS:
        return None
    values = list(spark_filter.value) if kind == "In" else [spark_filter.value]
    if kind in _TEXT_STARTS and all(isinstance(value, str) for value in values):
        return conversion.native.condition(spark_filter.attribute, None, values)
    if kind in _RELATIONS and all(type(value) in (int, Decimal) for value in values):
        numbers = [format(Decimal(value), "f") for value in values]
        return conversion.native.condition(spark_filter.attribute, _RELATIONS[kind], numbers)
    return None
