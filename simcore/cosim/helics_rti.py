"""The run-time infrastructure, on HELICS. No other module knows that library."""

import ctypes
import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from simcore.cosim.addresses import Address
from simcore.cosim.agenda import Agenda
from simcore.cosim.rti import Note, Packet, RtiError

# HELICS carries a C++ library of its own. Unless the system's goes first, FMUs in C++ hang.
with suppress(OSError):
    ctypes.CDLL("libstdc++.so.6", ctypes.RTLD_GLOBAL)

import helics

_SLOTS_A_SECOND = 2000
_MOMENT = 2e-9  # s; HELICS counts in nanoseconds
_TCP = "tcp_ss"  # one connection, which the member opens, so that only brokers listen
# The supervisor watches over the processes, and knows which to blame.
_OPTIONS = "--loglevel=error --tick=0 --timeout=86400s --maxsize=1000000"


class Broker:
    """A HELICS broker: in-process with no `listen`, and a local one with a `parent`."""

    def __init__(self, name: str, members: int, listen: Address | None, parent: Address | None):
        options = _OPTIONS if parent else f"{_OPTIONS} --federates={members}"
        with _translated():
            self._broker = helics.helicsCreateBroker(
                _TCP if listen else "inproc", name, options + _network(listen, parent)
            )
        if not helics.helicsBrokerIsConnected(self._broker):
            raise RtiError(f"cannot listen on {listen}" + f", or reach {parent}" * bool(parent))

    def has_ended(self, seconds: float) -> bool:
        return bool(helics.helicsBrokerWaitForDisconnect(self._broker, round(seconds * 1000)))

    def announcements(self, federates: Collection[str]) -> dict[str, Note]:
        notes = {}
        for name in federates:
            query = helics.helicsCreateQuery("global_value", name)
            notes[name] = helics.helicsQueryBrokerExecute(query, self._broker)
        return {
            n: note for n, note in notes.items() if isinstance(note, dict) and "error" not in note
        }


class HelicsRti:
    """All federates ask HELICS for the same times, and skip those with nothing on the agenda.

    HELICS 3.6 can wake a federate for a message itself, but not reliably: federates that keep their
    own time can wait for each other for good, and `--globaltime` stalls after 65,536 rounds.
    """

    def __init__(self, name: str, broker: Address | None) -> None:
        self.slot, self._name = 0, name
        self._agenda, self._arrived = Agenda(), list[Packet]()
        self._outgoing: dict[str, list[Packet]] = {}  # for each other federate
        self._bundles: dict[int, dict[str, Any]] = defaultdict(dict)  # by slot and sender
        with _translated():
            info = helics.helicsCreateFederateInfo()
            helics.helicsFederateInfoSetCoreTypeFromString(info, _TCP if broker else "inproc")
            helics.helicsFederateInfoSetCoreName(info, f"core-{name}")
            helics.helicsFederateInfoSetFlagOption(info, helics.HELICS_FLAG_UNINTERRUPTIBLE, True)
            helics.helicsFederateInfoSetIntegerProperty(
                info, helics.HELICS_PROPERTY_INT_LOG_LEVEL, helics.HELICS_LOG_LEVEL_ERROR
            )
            options = f"{_OPTIONS} --federates=1{_network(None, broker)}"
            helics.helicsFederateInfoSetCoreInitString(info, options)
            self._federate = helics.helicsCreateMessageFederate(name, info)
            self._endpoint = helics.helicsFederateRegisterGlobalEndpoint(self._federate, name, "")
            self._core = helics.helicsFederateGetCore(self._federate)

    def enter(self) -> None:
        with _translated():
            helics.helicsFederateEnterExecutingMode(self._federate)
            query = helics.helicsCreateQuery("root", "endpoints")
            names = helics.helicsQueryExecute(query, self._federate)
        self._outgoing = {name: [] for name in sorted(names) if name != self._name}

    def send(self, federate: str, packet: Packet) -> None:
        self._agenda.propose(self.slot + 1 | 1)
        self._outgoing[federate].append(packet)

    def advance(self, slot: int | None) -> list[Packet]:
        if slot is not None:
            slot = max(slot, self.slot + 1)
            self._agenda.propose(slot)
        while True:
            packets = self._exchange()
            if not self._agenda:
                raise RtiError("the others have left")
            self._arrived += packets
            self.slot = self._agenda.pop()
            if self.slot % 2 and self._arrived:
                packets, self._arrived = self._arrived, []
                return packets
            if self.slot == slot:
                return []

    def _exchange(self) -> list[Packet]:
        """Ends the slot. Each federate sends each other one a bundle, however empty."""
        self._post(self._agenda.news())
        bundles, time = self._bundles[self.slot], (self.slot + 1) / _SLOTS_A_SECOND
        with _translated():
            while True:
                helics.helicsFederateRequestTime(self._federate, time)
                for _ in range(helics.helicsEndpointPendingMessageCount(self._endpoint)):
                    message = helics.helicsEndpointGetMessage(self._endpoint)
                    slot, sender, *bundle = json.loads(helics.helicsMessageGetString(message))
                    self._bundles[slot][sender] = bundle
                if len(bundles) == len(self._outgoing):
                    break
                time += _MOMENT  # across local brokers, a grant can overtake a message
        packets = []
        for sender, (news, own) in sorted(self._bundles.pop(self.slot).items()):
            packets += own
            if news is None:
                del self._outgoing[sender]
            else:
                self._agenda.note(news)
        return packets

    def _post(self, news: list[int] | None) -> None:
        """Sends each federate its bundle of packets. `news` is None in the last one."""
        stamp = (self.slot + 0.5) / _SLOTS_A_SECOND  # a grant brings only what is earlier
        with _translated():
            for name, packets in self._outgoing.items():
                bundle = json.dumps([self.slot, self._name, news, packets]).encode()
                helics.helicsEndpointSendBytesToAt(self._endpoint, bundle, name, stamp)
                packets.clear()

    def announce(self, note: Note) -> None:
        with _translated():
            helics.helicsCoreSetGlobal(self._core, self._name, json.dumps(note))

    def leave(self) -> None:
        self._post(None)
        with _translated():
            helics.helicsFederateDisconnect(self._federate)


def _network(own: Address | None, broker: Address | None) -> str:
    listening = (
        f" --reuse_address --local_interface={own.host} --localport={own.port}" if own else ""
    )
    return listening + (
        f" --broker_address={broker.host} --brokerport={broker.port}" if broker else ""
    )


@contextmanager
def _translated() -> Iterator[None]:
    try:
        yield
    except helics.HelicsException as error:
        raise RtiError(str(error)) from None
