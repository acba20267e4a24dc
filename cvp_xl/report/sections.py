"""Which tables and charts a study has, sheet by sheet."""

from cvp_xl.analysis import Study
from cvp_xl.wording import listing


def key_findings(study: Study) -> list[str]:
    return []


def left_out_sentence(study: Study) -> str:
    if not study.left_out:
        return ""
    return f"Left out to save time: {listing(study.left_out, most=20)}. A higher time limit gives each part more."
