import type { Ansatz, Device } from '../../../ansatz/ansatz.js';
import { type AnsatzBuilder, walkAnsatz } from '../../../ansatz/builder.js';

/** Some qudits of a device as a device of their own. Its link i is the outer device's `outerLinks[i]`. */
export interface Patch {
  qudits: number[];
  device: Device;
  outerLinks: number[];
}

export function patchOf(device: Device, qudits: number[]): Patch {
  const outerLinks = device.links.flatMap(({ a, b }, i) => (qudits.includes(a) && qudits.includes(b) ? [i] : []));
  const links = outerLinks.map((i) => {
    const link = device.links[i];
    return { ...link, a: qudits.indexOf(link.a), b: qudits.indexOf(link.b) };
  });
  return { qudits, device: { ...device, qudits: qudits.length, links }, outerLinks };
}

/** Adds an ansatz of the patch's to one of the outer device's. */
export function appendPatch(builder: AnsatzBuilder, { device, qudits, outerLinks }: Patch, ansatz: Ansatz): void {
  walkAnsatz(
    device,
    ansatz,
    (qudit, slot) => builder.slot(qudits[qudit], ansatz.locals, slot),
    (link) => builder.link(outerLinks[link]),
  );
}
