// Figures and findings, as a planner reads them.

export const asLength = (metres) => (metres < 999.5 ? `${Math.round(metres)}\u00a0m` : `${(metres / 1000).toFixed(2)}\u00a0km`);
export const counted = (count, noun) => `${count.toLocaleString("en-GB")} ${noun}${count === 1 ? "" : "s"}`;
export const sentence = ({ message }) => message[0].toUpperCase() + message.slice(1);
export const wholeHour = (hour) => `${String(hour).padStart(2, "0")}:00`;
export const inNaturalOrder = (names) => [...names].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));

/** Both tracks, or both platforms, often give the same words. */
export const onceEach = (findings) => [...new Map(findings.map((each) => [each.message, each])).values()];
