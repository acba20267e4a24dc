"""Recalculating many workbooks at once, on this machine's cores or on a Dask cluster."""

from cvp_xl.batch.job import BatchRow
from cvp_xl.batch.running import run_batch

__all__ = ["BatchRow", "run_batch"]
