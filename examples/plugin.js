// Start the API and the workers with PLUGINS=./examples/plugin.js, and requests can use the names below.

/** @type {import('gatewright').Plugin} */
export default {
  heuristics: {
    // Trusts the distance more than A* does: sooner, but not always as short.
    eager: ({ distance, weight }) => 30 * distance + weight,
  },
  gatesets: {
    TrappedIons: { two_qudit: 'XX', topology: 'all' },
  },
  assemblers: {
    // One gate a line: its name, its qudits, its parameters.
    table: ({ gates }) => gates.map(({ name, qudits, params }) => `${name}\t${qudits}\t${params}\n`).join(''),
  },
};
