"""Cost-volume-profit planning when prices and costs bend and capacity comes in steps."""

__version__ = "0.1.0"
