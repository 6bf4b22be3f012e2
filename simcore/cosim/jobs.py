"""What each process of a federation is to do, and where it finds its broker."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from simcore.cosim.addresses import LOOPBACK, Address, with_free_ports
from simcore.cosim.pulse import Pulse
from simcore.findings import quoted

BEAT = 0.2  # s between two signs of life


class Worker(Protocol):
    @property
    def name(self) -> str: ...

    def work(self, pulse: Pulse, connect: Callable[[], None]) -> None: ...


@dataclass(frozen=True)
class Job:
    title: str
    workers: Sequence[Worker] = ()
    broker: str | None = None  # the name of one that it runs
    members: int = 0  # of the federation, for the global broker
    own: Address | None = None  # where that listens
    parent: Address | None = None
    remotes: Sequence[str] = ()  # whose signs of life it passes on
    announces: bool = False  # its own, since it is remote itself


def in_one_process(workers: Sequence[Worker]) -> list[Job]:
    names = ", ".join(quoted(worker.name) for worker in workers)
    return [Job(f"the process of {names}", workers, "global", len(workers))]


def in_separate_processes(
    workers: Sequence[tuple[Worker, str | None]], remotes: Sequence[str], listen: Address
) -> list[Job]:
    """Each worker comes with the name of its local broker, if it has one. Parents come first."""
    names = list(dict.fromkeys(name for _, name in workers if name))
    root, *others = with_free_ports([listen] + [Address(LOOPBACK)] * len(names))
    brokers: dict[str | None, Address] = {
        None: root.from_here,
        **dict(zip(names, others, strict=True)),
    }
    return [
        Job("the global broker", (), "global", len(workers) + len(remotes), root, None, remotes),
        *(
            Job(f"broker {quoted(n)}", (), f"local-{n}", 0, brokers[n], brokers[None])
            for n in names
        ),
        *(Job(f"federate {quoted(w.name)}", [w], parent=brokers[name]) for w, name in workers),
    ]


def for_joining(worker: Worker, root: Address) -> list[Job]:
    (broker,) = with_free_ports([Address(LOOPBACK)])
    return [
        Job("the local broker", (), f"remote-{worker.name}", 0, broker, root),
        Job(f"federate {quoted(worker.name)}", [worker], parent=broker, announces=True),
    ]
