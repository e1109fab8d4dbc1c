import type { Device } from '../../ansatz/ansatz.js';
import { type Coupling, deviceCoupling } from '../../ansatz/coupling.js';
import { createPlainFitter } from '../../fitting/choose-fitter.js';
import type { Fitter } from '../../fitting/fitter.js';
import { kernelServes } from '../../fitting/kernel-fitter.js';
import type { ExtendedJob } from '../../job/extensions.js';
import type { Matrix } from '../../linalg/matrix.js';

/** Where windows are rewritten. */
export interface Hardware {
  coupling: Coupling;
  /** Serves the windows that the kernel cannot: those of qutrits, above all. */
  generalFitter?(target: Matrix, device: Device): Fitter;
}

const couplings = new WeakMap<Device, Coupling>();

export function hardwareOf(device: Device, setting: ExtendedJob): Hardware {
  const coupling = couplings.get(device) ?? deviceCoupling(device);
  couplings.set(device, coupling);
  if (kernelServes(device)) return { coupling };
  // A window has to be matched to the last digits, dozens of times in one task, which no other solver does in good time.
  const generalFitter = (matrix: Matrix, own: Device): Fitter =>
    createPlainFitter(setting, { qudits: own.qudits, radix: own.radix, matrix }, own, 'least_squares');
  return { coupling, generalFitter };
}
