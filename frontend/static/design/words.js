// Figures and findings, as a planner reads them.

export const asLength = (metres) => (metres < 999.5 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(2)} km`);
export const counted = (count, noun) => `${count.toLocaleString("en-GB")} ${noun}${count === 1 ? "" : "s"}`;
export const sentence = ({ message }) => message[0].toUpperCase() + message.slice(1);
export const wholeHour = (hour) => `${String(hour).padStart(2, "0")}:00`;
export const inNaturalOrder = (names) => [...names].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
