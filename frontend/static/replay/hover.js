// The label of the vehicle under the pointer: its trip, its stop, its delay and its load.

export class Hover {
  #calls = new Map();
  #pointer = null;

  constructor(map, vehicles, callsUrl, onChange) {
    Object.assign(this, { map, vehicles, callsUrl, onChange });
    for (const type of ["move", "leave"]) {
      map.on(type, ({ pixel, event }) => {
        this.#pointer = event?.buttons ? null : pixel;
        onChange();
      });
    }
  }

  show(time) {
    const { map } = this;
    const vehicle = this.#pointer && this.vehicles.at(this.#pointer);
    map.ground.classList.toggle("leads", Boolean(vehicle));
    if (!vehicle) return map.showTip("");
    const where = vehicle.isEmpty ? "Running empty" : whereabouts(this.#callsOf(vehicle.name), time);
    map.showTip(`Trip ${vehicle.name}, line ${vehicle.line}\n${where}${onBoard(vehicle.cabin)}`, this.#pointer);
  }

  /** Empty until they have loaded. A request that fails is made again at the next hover. */
  #callsOf(trip) {
    if (!this.#calls.has(trip)) {
      this.#calls.set(trip, []);
      fetch(`${this.callsUrl}?${new URLSearchParams({ trip })}`)
        .then((response) => response.json())
        .then(({ calls }) => this.#calls.set(trip, calls))
        .then(this.onChange, () => setTimeout(() => this.#calls.delete(trip), 2000));
    }
    return this.#calls.get(trip);
  }
}

function onBoard(cabin) {
  return cabin ? `\n${cabin.load} on board, ${Math.floor((100 * cabin.load) / cabin.capacity)}% of its ${cabin.capacity} places` : "";
}

function whereabouts(calls, time) {
  const call = calls.find(({ departure }) => time <= departure) ?? calls.at(-1);
  if (!call) return "";
  const delay = String(call.delay).replace("-", "−");
  return time < call.arrival ? `Next stop ${call.stop}, delay there ${delay} s` : `At ${call.stop}, delay ${delay} s`;
}
