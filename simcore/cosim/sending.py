"""The sending end of a link."""

from simcore.cosim.device import Device
from simcore.cosim.plan import Link, local_name
from simcore.cosim.telegrams import seal
from simcore.cosim.values import Value, as_text, ticks


class Sender:
    """Sends each change, and repeats the value if there has been none for `every`."""

    def __init__(self, link: Link, device: Device) -> None:
        self.link, self._device, self._name = link, device, local_name(link.source)
        self._port = device.ports[self._name]
        self._seals = link.telegram and not (device.is_fmu and self._port.kind == "text")
        self._value: Value | None = None
        self._sent = self.sequence = 0

    @property
    def next_time(self) -> int | None:
        return self._sent + ticks(self.link.every) if self.link.every else None

    def payload(self, now: int) -> str | None:
        """The text to send now, or None if nothing has changed and no repeat is due."""
        is_due = not self.sequence or (self.next_time is not None and now >= self.next_time)
        if self._port.is_sampled and not is_due:
            return None
        value = self._device.read(self._name)
        if value == self._value and not is_due:
            return None
        self._value, self._sent, self.sequence = value, now, self.sequence + 1
        text = as_text(value)
        return (
            seal(self.link.source, self.sequence, now, text, self.link.key) if self._seals else text
        )
