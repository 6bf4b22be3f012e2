"""The run-time infrastructure, on HELICS. No other module knows that library."""

import ctypes
import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

from simcore.cosim.addresses import Address
from simcore.cosim.rti import Note, Packet, RtiError

# HELICS carries a C++ library of its own. Unless the system's goes first, FMUs in C++ hang.
with suppress(OSError):
    ctypes.CDLL("libstdc++.so.6", ctypes.RTLD_GLOBAL)

import helics

_SLOTS_A_SECOND = 2000
_TCP = "tcp_ss"  # one connection, which the member opens, so that only brokers listen
# The supervisor watches over the processes, and knows which to blame.
_OPTIONS = "--loglevel=error --tick=0 --timeout=86400s --maxsize=1000000"


class Broker:
    """With no `listen` it serves its own process. With a `parent` it is a local one."""

    def __init__(self, name: str, members: int, listen: Address | None, parent: Address | None):
        # With time kept by each federate, two that ask for the same one can wait for good.
        options = _OPTIONS if parent else f"{_OPTIONS} --federates={members} --globaltime"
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
    def __init__(self, name: str, broker: Address | None) -> None:
        self.slot, self._name = 0, name
        with _translated():
            info = helics.helicsCreateFederateInfo()
            helics.helicsFederateInfoSetCoreTypeFromString(info, _TCP if broker else "inproc")
            helics.helicsFederateInfoSetCoreName(info, f"core-{name}")
            options = f"{_OPTIONS} --federates=1{_network(None, broker)}"
            helics.helicsFederateInfoSetCoreInitString(info, options)
            self._federate = helics.helicsCreateMessageFederate(name, info)
            self._endpoint = helics.helicsFederateRegisterGlobalEndpoint(self._federate, name, "")
            self._core = helics.helicsFederateGetCore(self._federate)

    def enter(self) -> None:
        with _translated():
            helics.helicsFederateEnterExecutingMode(self._federate)

    def send(self, federate: str, packet: Packet) -> None:
        arrival = (self.slot + 1 | 1) / _SLOTS_A_SECOND
        with _translated():
            helics.helicsEndpointSendBytesToAt(
                self._endpoint, json.dumps(packet).encode(), federate, arrival
            )

    def advance(self, slot: int | None) -> list[Packet]:
        wanted = helics.HELICS_TIME_MAXTIME if slot is None else slot / _SLOTS_A_SECOND
        with _translated():
            granted = helics.helicsFederateRequestTime(self._federate, wanted)
            if granted >= helics.HELICS_TIME_MAXTIME:
                raise RtiError("the others have left")
            self.slot, packets = round(granted * _SLOTS_A_SECOND), []
            for _ in range(helics.helicsEndpointPendingMessageCount(self._endpoint)):
                message = helics.helicsEndpointGetMessage(self._endpoint)
                packets.append(json.loads(helics.helicsMessageGetString(message)))
        return packets

    def announce(self, note: Note) -> None:
        with _translated():
            helics.helicsCoreSetGlobal(self._core, self._name, json.dumps(note))

    def leave(self) -> None:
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
