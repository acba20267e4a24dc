"""The business as frozen data, its checks, its file format, and the ledger that prices a plan."""
