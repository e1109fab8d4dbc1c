import type { Section } from '../section.js';
import { apiLoad } from './api-load.js';
import { capacity } from './capacity.js';
import { peers, peers5 } from './comparison.js';
import { convergence } from './convergence.js';
import { defaults } from './defaults.js';
import { fit } from './fit.js';
import { hidden } from './hidden.js';
import { marks } from './marks.js';
import { memory } from './memory.js';
import { overhead } from './overhead.js';
import { scaling, threads } from './parallel.js';
import { search } from './search.js';

/** In the order of the report. */
export const SECTIONS: Section[] = [
  peers,
  peers5,
  defaults,
  marks,
  hidden,
  search,
  fit,
  convergence,
  threads,
  scaling,
  overhead,
  apiLoad,
  memory,
  capacity,
];
