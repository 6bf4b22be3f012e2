"""Finds a header whose names Railcast does not know, and proposes what its columns are."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from simcore.inputs.sheets.csv_files import DELIMITERS, split_rows
from simcore.inputs.sheets.table import PADDING, Columns
from simcore.names import searchable

_START, _ROWS_READ = 50_000, 200  # characters and rows
_SAMPLES = 4
_FIGURES = re.compile(r"[-+]?\d[\d\s.,:%]*")
# Only a proposal, which the planner confirms beside the column's values.
_WORDS = {
    "trip": "fahrt fahrtnummer fahrtnr kurs course rit spoj corsa viaje viagem tur tripid",
    "line": "linie linia ligne lijn linka linea linha linje",
    "stop": "haltestelle halt przystanek arret halte zastavka fermata parada paragem hallplats "
    "station stopid stopname",
    "arrival": "ankunft ankunftszeit an przyjazd arrivee aankomst prijezd arrivo llegada chegada "
    "ankomst arrivaltime arr",
    "departure": "abfahrt abfahrtszeit ab zeit odjazd depart vertrek odjezd partenza salida "
    "partida avgang departuretime dep time",
    "route": "fahrweg trasa parcours percorso ruta",
    "block": "umlauf brygada omloop obeh turno blockid",
    "vehicle_type": "fahrzeugtyp fahrzeug typpojazdu tabor",
    "distribution": "verteilung rozklad loi verdeling rozdeleni distribuzione distribucion",
    "mean": "mittel mittelwert srednia moyenne gemiddelde prumer media",
    "sd": "streuung standardabweichung odchylenie ecarttype",
    "length": "lange laenge dlugosc longueur lengte delka lunghezza longitud",
    "places": "platze plaetze miejsca",
    "origin": "quelle start starthaltestelle quellhaltestelle zrodlo skad origine herkomst origen "
    "fromstop originstop",
    "destination": "ziel zielhaltestelle nach cel dokad bestemming destinazione destino tostop "
    "destinationstop",
    "passengers": "fahrgaste fahrten personen anzahl pasazerowie podroze voyageurs reizigers "
    "cestujici passeggeri viajeros journeys trips pax",
    "boardings": "einsteiger ein wsiadajacy wsiadlo montees instappers nastup saliti subidas ons "
    "on boarding boarded",
    "alightings": "aussteiger aus wysiadajacy wysiadlo descentes uitstappers vystup discesi "
    "bajadas offs off alighting alighted",
    "from": "von od debut van desde starttime",
    "to": "bis do fin tot hasta endtime",
}
_MEANINGS = {word: column for column, words in _WORDS.items() for word in words.split()}


@dataclass(frozen=True)
class Heading:
    """A table's first full row. If that holds figures, the table has no header, and no `names`."""

    row: int
    delimiter: str
    names: list[str]
    samples: list[list[str]]  # some distinct values of each column

    def proposals(self, columns: Columns) -> list[str]:
        """For each column the known one that it seems to be, or else ""."""
        names = self.names or [""] * len(self.samples)
        found = [name if name in columns.known else "" for name in map(columns.name_of, names)]
        for place, name in enumerate(names):
            meaning = _MEANINGS.get(re.sub(r"[\W_]+", "", searchable(name)), "")
            if not found[place] and meaning in columns.known and meaning not in found:
                found[place] = meaning
        return found


def find_heading(text: str, row: int | None = None) -> Heading | None:
    """The header, in this `row` if one is given. None if the text has no two columns."""
    delimiter, rows = max(((d, _first_rows(text, d)) for d in DELIMITERS), key=_evenness)
    filled = [sum(map(bool, cells)) for cells in rows]
    if max(filled, default=0) < 2:
        return None
    if not row or not 1 <= row <= len(rows):
        usual = Counter(count for count in filled if count > 1).most_common(1)[0][0]
        row = next(number for number, count in enumerate(filled, 1) if count >= usual)
    width = max(_width(cells) for cells in rows[row - 1 :])
    first, *below = (cells[:width] + [""] * (width - len(cells)) for cells in rows[row - 1 :])
    if has_figures := any(map(_FIGURES.fullmatch, first)):
        below.insert(0, first)
    columns = ([cells[place] for cells in below if cells[place]] for place in range(width))
    samples = [list(dict.fromkeys(texts))[:_SAMPLES] for texts in columns]
    return Heading(row, delimiter, [] if has_figures else first, samples)


def _first_rows(text: str, delimiter: str) -> list[list[str]]:
    rows = []
    with suppress(csv.Error):
        for cells in islice(split_rows(text[:_START], delimiter), _ROWS_READ):
            rows.append([cell.strip(PADDING) for cell in cells])
    return rows


def _evenness(split: tuple[str, list[list[str]]]) -> tuple[int, int]:
    """How many rows have the usual number of cells, and that number."""
    widths = Counter(len(cells) for cells in split[1] if len(cells) > 1)
    return max(((rows, width) for width, rows in widths.items()), default=(0, 0))


def _width(cells: Sequence[str]) -> int:
    return max((place for place, cell in enumerate(cells, 1) if cell), default=0)
