"""A program that takes a workbook on standard input, and prints its filled rows as JSON.

It runs apart, since the library ends its process when a damaged file asks for too much memory.
It imports nothing of Railcast, so that it starts quickly.
"""

import json
import sys

TOO_MANY_CELLS = 3  # an exit status
_MOST_MEMORY = 3 << 30  # bytes


def _extract(content: bytes, most_cells: int) -> list[object]:
    import fastexcel
    import polars as pl

    reader = fastexcel.read_excel(content)
    sheets: list[object] = []
    for name in reader.sheet_names:
        sheet = reader.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        rows = []
        if sheet.width and sheet.height:
            margin = [""] * sheet.available_columns()[0].absolute_index
            most_cells -= (len(margin) + sheet.width) * sheet.height
            if most_cells < 0:
                sys.exit(TOO_MANY_CELLS)
            frame = sheet.to_polars().fill_null("").with_row_index("row", 1)
            filled = frame.filter(pl.any_horizontal(pl.exclude("row") != ""))
            rows = [(number, margin + cells) for number, *cells in filled.iter_rows()]
        sheets.append((name, sheet.visible != "visible", rows))
    return sheets


def _main() -> None:
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if resource.getrlimit(resource.RLIMIT_DATA)[0] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    try:
        print(json.dumps(_extract(sys.stdin.buffer.read(), int(sys.argv[1]))))
    except MemoryError:
        sys.exit(TOO_MANY_CELLS)
    except Exception as error:  # the library raises errors of many kinds on a damaged file
        sys.exit(str(error).partition("\n")[0])


if __name__ == "__main__":
    _main()
