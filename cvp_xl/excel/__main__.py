"""What the add-in runs when a button is pressed: python -m cvp_xl.excel ACTION:WORKBOOK."""

import sys

from cvp_xl import solver

if __name__ == "__main__":
    if sys.argv[1].startswith("solve:"):
        solver.start()  # It loads while xlwings does.

    from cvp_xl.excel import macros

    macros.main(sys.argv[1])
