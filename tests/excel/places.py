"""Cells of an open template, found by table and header so that its layout is free to change."""

from cvp_xl.tables.cells import Area


def cell(book, table, header, row=1):
    """`row` counts from the header."""
    cells = book.names[table].refers_to_range
    headers = Area(cells.row, cells.column, cells.row, cells.column + cells.shape[1] - 1)
    column = cells.column + list(cells.sheet.range(headers.a1()).raw_value[0]).index(header)
    return cells.sheet.range((cells.row + row, column))


def address(cells):
    return f"{cells.sheet.name}!{cells.address.replace('$', '')}"


def profit(book):
    return book.names["CVP_Result_Profit"].refers_to_range.raw_value
