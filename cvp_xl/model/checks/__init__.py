"""Everything that can be wrong with a model, found at once and before any solving."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from contextvars import ContextVar

from cvp_xl.errors import InputError, Problem
from cvp_xl.model.checks.business import Business
from cvp_xl.model.checks.checker import LARGEST, MOST_SUGGESTIONS, Checker, is_number
from cvp_xl.model.checks.enquiries import check_enquiries
from cvp_xl.model.checks.supply import check_supply
from cvp_xl.model.checks.timetable import check_periods, check_schedule
from cvp_xl.model.context import holding
from cvp_xl.model.data import Model
from cvp_xl.wording import listing

__all__ = [
    "LARGEST",
    "MOST_SUGGESTIONS",
    "is_number",
    "just_checked",
    "problems",
    "require_choice",
    "require_valid",
]

_checked: ContextVar[Model] = ContextVar("checked")


def just_checked(model: Model) -> AbstractContextManager[None]:
    """For a model that has passed, and that no caller can have changed since: it is not checked again."""
    return holding(_checked, model)


def require_valid(model: Model) -> None:
    if model is not _checked.get(object()) and (found := problems(model)):
        raise InputError(found)


def require_choice(what: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f'There is no {what} "{value}". Use {listing(choices, "or")}.')


def problems(model: Model) -> list[Problem]:
    if not isinstance(model, Model):
        return [Problem("", f"expected a Model but got {type(model).__name__}. Use cvp_xl.load for a file.")]
    checker = Checker(model)
    checker.text(("name",), model.name, "the model's name")
    business = Business(checker)
    business.check()
    check_periods(checker)
    is_well_formed = not checker.found
    check_supply(checker, business, is_well_formed)
    if is_well_formed:
        check_schedule(checker)
    check_enquiries(checker, business)
    return checker.found
