"""A junction controller, as the source of an FMU. It needs nothing of Railcast.

It gives the side line green in a fixed cycle, except while a tram is on the main line. Guarded, it
shows red after any doubt about what it is told, until three good telegrams have come in a row.
"""

import zlib
from typing import Any

from pythonfmu import Boolean, Fmi2Causality, Fmi2Initial, Fmi2Slave, Fmi2Variability, Real, String

SENDER = "network.sensor.approach.present"
GOOD_IN_A_ROW = 3


class JunctionController(Fmi2Slave):
    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.cycle, self.green_time, self.offset = 60.0, 45.0, 0.0
        self.guarded, self.timeout, self.key = True, 2.5, ""
        self.main_line = ""  # a telegram: source;sequence;time;trams;checksum
        self.green, self.green_until, self.safe_state = False, 0.0, False
        self._trams = self._sequence = self._good = 0
        self._heard_at = 0.0
        declared = {
            ("parameter", "tunable"): "cycle green_time offset guarded timeout key",
            ("input", "discrete"): "main_line",
            ("output", "discrete"): "green green_until safe_state",
        }
        for (causality, variability), names in declared.items():
            for name in names.split():
                kind = {bool: Boolean, float: Real, str: String}[type(getattr(self, name))]
                self.register_variable(
                    kind(
                        name,
                        causality=Fmi2Causality[causality],
                        variability=Fmi2Variability[variability],
                        initial=None if causality == "input" else Fmi2Initial.exact,
                    )
                )

    def setup_experiment(self, start_time: float, *_: object) -> None:
        self._start = start_time

    def exit_initialization_mode(self) -> None:
        self._show(self._start)

    def do_step(self, current_time: float, step_size: float) -> bool:
        if self.main_line:
            self._receive(self.main_line, current_time)
            self.main_line = ""
        self._show(round(current_time + step_size, 3))
        return True

    def _receive(self, telegram: str, now: float) -> None:
        source, sequence, sent, trams, checksum = telegram.split(";")
        body = self.key + telegram.rpartition(";")[0]
        is_authentic = source == SENDER and checksum == f"{zlib.crc32(body.encode()):08x}"
        is_next = int(sequence) == self._sequence + 1 and now - float(sent) <= self.timeout
        if is_authentic:
            self._sequence = max(self._sequence, int(sequence))
        self._good = self._good + 1 if is_authentic and is_next else 0
        self._trams, self._heard_at = int(trams), now

    def _show(self, now: float) -> None:
        if now - self._heard_at > self.timeout:
            self._good = 0
        self.safe_state = self.guarded and self._good < GOOD_IN_A_ROW
        green_ends = now - (now - self.offset) % self.cycle + self.green_time
        self.green_until = 0.0 if self.safe_state or self._trams else green_ends
        self.green = now < self.green_until
