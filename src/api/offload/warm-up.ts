import type { Extensions } from '../../job/extensions.js';
import { archiveLibraries } from '../../readers/saved/archive.js';
import { OPERATIONS } from './operations.js';

const TARGETS = [
  { named: 'toffoli' },
  { state: [0.6, [0, 0.8]] },
  '0.7071 0.7071; 0.7071 -0.7071',
  { qasm: 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; rz(pi/2) q[0]; cx q[0], q[1];' },
];

/** Code is compiled when it first runs. Done here, that neither delays a first caller nor counts against their clock. */
export function warmUp(extensions: Extensions): void {
  // A module whose loading the time box cut short would stay half made.
  archiveLibraries();
  for (const target of TARGETS) {
    const body = { bytes: Buffer.from(JSON.stringify({ target })) };
    OPERATIONS.submission({ query: {}, fingerprinted: true }, { extensions, body });
  }
}
