"""Co-simulation with outside controllers (Pieper and Obermaisser, 2018).

`preparing.py` checks a federation, and `series.py` runs it. In each federate's process, a `Bridge`
stands between its device and the run-time infrastructure.

The paper uses HLA, which no package provides, so HELICS stands behind `rti.py`. Federates share an
agenda and all ask for its next entry, since HELICS's own wake-up for a message stalls in long runs.
A supervisor outside the federation watches each process's pulse, since HELICS cannot say who is to
blame, and an FMU may take its process with it.

The network sends each run's set-up to the others, so another host needs only its FMU. Faults are
laid on by the receiver, from a seed for each message, so they depend neither on timing nor on other
links.
"""
