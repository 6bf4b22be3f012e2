// The network with some edits, and what the tools ask of it. simcore/atlas/board.py describes its parts.

import { alignment, distance, nearest } from "./geometry.js";

const PARTS = ["track", "platforms", "strays", "equipment", "lines", "ways"];
const SAME_NAME = 400; // m between the platforms of one stop, as in simcore/routes/stops.py
const ANY_NAME = 50;
const NEAR = 500; // m from a stop that a place is named after
const OTHER_TRACK = [2, 3, 4, 6, 8, 10]; // m to the side, where the second of two may lie
const ROUND_ABOUT = 1.4; // times the straight distance, beyond which stops are not on the way

export class Network {
  /** The `sketch` has what the edits change on the `board`. */
  constructor(board, sketch = null) {
    Object.assign(this, { sketch, totals: sketch?.changes.totals ?? board.totals, drivingSide: board.driving_side });
    for (const part of PARTS) {
      const entries = new Map([...Object.entries(board[part]), ...Object.entries(sketch?.changes[part] ?? {})]);
      this[part] = new Map([...entries].filter(([, value]) => value));
    }
    for (const [id, platform] of this.platforms) this.platforms.set(id, { ...platform, id });
    this.pieces = [...this.track.values()];
    this.rails = new MapLayer({ lines: this.pieces.map((piece) => piece.line) });
    this.ends = this.pieces.flatMap((piece) => [...piece.dead_ends, ...piece.assumed.flatMap((line) => [line[0], line.at(-1)])]);
  }

  /** The nearest point of track, with the `line` of its piece, if one is within reach. */
  trackNear(point, reach) {
    const found = this.rails.nearest(point);
    return found?.distance <= reach ? { ...found, point: [found.x, found.y] } : null;
  }

  isSingleTrackAt(point) {
    const own = this.trackNear(point, 1);
    if (!own) return false;
    const aside = (metres) => [own.x - metres * own.heading[1], own.y + metres * own.heading[0]];
    const isBeside = (other) => other && distance(other.point, own.point) > 1.5 && Math.abs(alignment(other.heading, own.heading)) > 0.9;
    return !OTHER_TRACK.some((metres) => [metres, -metres].some((each) => isBeside(this.trackNear(aside(each), 1.5))));
  }

  platformNear({ point, reach }, isWanted = () => true) {
    return nearest([...this.platforms.values()].filter(isWanted), point, reach);
  }

  /** The platforms of the same stop, with this one first. */
  siblings(id) {
    const own = this.platforms.get(id);
    if (!own) return [];
    const others = [...this.platforms.values()].filter((each) => each !== own);
    const alike = others.filter((each) => each.name === own.name && distance(each.point, own.point) <= SAME_NAME);
    return [own, ...(alike.length ? alike : others.filter((each) => distance(each.point, own.point) <= ANY_NAME))];
  }

  /** A platform, and that of the other direction in the same street. */
  bothWays(id) {
    const [own, ...others] = this.siblings(id);
    const facing = others.filter((each) => each.lines.length && alignment(each.heading, own.heading) < -0.5);
    const sharing = facing.filter((each) => each.lines.some((line) => own.lines.includes(line)));
    return [own, nearest(sharing.length ? sharing : facing, own.point)].filter(Boolean);
  }

  isSameStop(one, other) {
    return this.siblings(one).some(({ id }) => id === other);
  }

  nameOf(id) {
    return this.platforms.get(id)?.name ?? id;
  }

  pointsOf(ids) {
    return ids.flatMap((id) => (this.platforms.has(id) ? [this.platforms.get(id).point] : []));
  }

  /** Tells a platform from the others of its stop. */
  directionOf(id) {
    const { onward = [], lines = [] } = this.platforms.get(id) ?? {};
    // Many feeds give both directions one id, and the commonest next stop alone would hide the other.
    const names = [...new Set(onward.map((next) => this.nameOf(next)))];
    return names.length ? `towards ${names.join(" or ")}` : lines.length ? "arrivals" : "not in use";
  }

  /** Like " near Theatre", or nothing. */
  near(point) {
    const platform = this.platformNear({ point, reach: NEAR });
    return platform ? ` near ${platform.name}` : "";
  }

  /** The platforms that trips call at from one stop to another, both included. Null if none lead there. */
  callsBetween(from, to) {
    const goals = new Set(this.siblings(to).map(({ id }) => id));
    const open = this.siblings(from).map((platform) => ({ metres: 0, calls: [platform] }));
    for (const seen = new Set(); open.length; ) {
      const { metres, calls } = open.sort((a, b) => b.metres - a.metres).pop();
      const last = calls.at(-1);
      if (goals.has(last.id)) return { metres, ids: calls.map(({ id }) => id) };
      if (seen.has(last)) continue;
      seen.add(last);
      for (const next of last.onward.map((id) => this.platforms.get(id))) {
        open.push({ metres: metres + distance(last.point, next.point), calls: [...calls, next] });
      }
    }
    return null;
  }

  /** The stops between two, unless those lie far out of the way. */
  stopsOnTheWay(from, to) {
    const way = this.callsBetween(from, to);
    return way && way.metres <= ROUND_ABOUT * distance(...this.pointsOf([from, to])) ? way.ids.slice(1, -1) : [];
  }

  linesNear({ point, reach }) {
    return [...this.ways].filter(([, lines]) => new MapLayer({ lines }).nearest(point)?.distance <= reach).map(([line]) => line);
  }
}
