// The layers that tools draw while they work.

export const rings = (points, more) => ({ points, symbol: "ring", size: 20, width: 2.5, colour: "link", ...more });
export const handles = (points, more) => ({ points, symbol: "square", size: 9, colour: "link", rim: "card", ...more });
export const band = (points, more) => ({ lines: points.length > 1 ? [points] : [], colour: "link", width: 2, dash: [6, 5], ...more });
export const glow = (line, more) => ({ lines: [line], colour: "link", width: 9, opacity: 0.4, ...more });
