import type { Problem, Solution, Solver } from './solver.js';
import { reasonToStop } from './stopping.js';
import { addScaled, dot } from './vectors.js';

const FIRST_RADIUS = 0.5;
const LAST_RESOLUTION = 1e-13;
/** A simplex is acceptable when no edge is longer, and no vertex nearer its opposite face, than these × the radius. */
const LONGEST_EDGE = 2.1;
const LOWEST_HEIGHT = 0.25;
/** The length of a step that mends the simplex, in radii. */
const MENDING_STEP = 0.5;

/** n + 1 points and their values, held as the best one and the edges from it to the others. */
class Simplex {
  readonly best: Float64Array;
  value: number;
  readonly edges: Float64Array[];
  /** The dual basis: normals[i]·edges[j] is 1 when i = j, else 0. So vertex i stands 1/‖normals[i]‖ above its face. */
  readonly normals: Float64Array[];
  /** How much higher the function is at the end of each edge. */
  private readonly rises: Float64Array;
  private readonly problem: Problem;
  private readonly scratch: Float64Array;

  constructor(problem: Problem, start: Float64Array, value: number, radius: number) {
    const axis = (j: number, length: number): Float64Array => new Float64Array(start.length).with(j, length);
    this.problem = problem;
    this.best = start.slice();
    this.value = value;
    this.scratch = new Float64Array(start.length);
    this.edges = Array.from(start, (_, j) => axis(j, radius));
    this.normals = Array.from(start, (_, j) => axis(j, 1 / radius));
    this.rises = start.map((_, j) => this.riseAt(this.edges[j]));
    const lowest = this.rises.indexOf(Math.min(...this.rises));
    if (this.rises[lowest] < 0) this.moveBestTo(lowest);
  }

  /** Evaluates the function one step from the best point. */
  riseAt(step: Float64Array): number {
    for (let i = 0; i < step.length; i++) this.scratch[i] = this.best[i] + step[i];
    return this.problem.value(this.scratch) - this.value;
  }

  /** Writes the gradient of the linear function that agrees with all the vertices. */
  linearModel(gradient: Float64Array): void {
    gradient.fill(0);
    for (let j = 0; j < gradient.length; j++) addScaled(gradient, this.rises[j], this.normals[j]);
  }

  replace(vertex: number, step: Float64Array, rise: number): void {
    const pivot = this.normals[vertex];
    const factor = 1 / dot(pivot, step);
    for (let i = 0; i < pivot.length; i++) pivot[i] *= factor;
    for (const normal of this.normals) if (normal !== pivot) addScaled(normal, -dot(normal, step), pivot);
    this.edges[vertex].set(step);
    this.rises[vertex] = rise;
    if (rise < 0) this.moveBestTo(vertex);
  }

  /** The vertex that most needs replacing: the farthest if it is too far, else the flattest if it is too flat, else −1. */
  worstVertex(radius: number): number {
    const longest = longestBeyond(this.edges, LONGEST_EDGE * radius);
    return longest >= 0 ? longest : longestBeyond(this.normals, 1 / (LOWEST_HEIGHT * radius));
  }

  /** The vertex that a trial point should replace, so that the volume stays large and far vertices go; or −1. */
  vertexToDrop(step: Float64Array, improved: boolean, radius: number): number {
    let chosen = -1;
    let highest = improved ? 0 : 1;
    for (let j = 0; j < step.length; j++) {
      const edge = this.edges[j];
      const squaredGap = dot(edge, edge) + (improved ? dot(step, step) - 2 * dot(edge, step) : 0);
      const score = Math.abs(dot(this.normals[j], step)) * Math.max(1, squaredGap / radius ** 2);
      if (score > highest) [chosen, highest] = [j, score];
    }
    return chosen;
  }

  private moveBestTo(vertex: number): void {
    const { edges, normals, rises } = this;
    const [shift, drop] = [edges[vertex], rises[vertex]];
    addScaled(this.best, 1, shift);
    this.value += drop;
    for (let j = 0; j < edges.length; j++) {
      if (j === vertex) continue;
      addScaled(edges[j], -1, shift);
      addScaled(normals[vertex], 1, normals[j]);
      rises[j] -= drop;
    }
    for (let i = 0; i < shift.length; i++) {
      shift[i] = -shift[i];
      normals[vertex][i] = -normals[vertex][i];
    }
    rises[vertex] = -drop;
  }
}

function longestBeyond(vectors: Float64Array[], length: number): number {
  let chosen = -1;
  let longest = length * length;
  for (let j = 0; j < vectors.length; j++) {
    const squared = dot(vectors[j], vectors[j]);
    if (squared > longest) [chosen, longest] = [j, squared];
  }
  return chosen;
}

function setLength(out: Float64Array, direction: Float64Array, length: number): void {
  const factor = length / Math.sqrt(dot(direction, direction));
  for (let i = 0; i < out.length; i++) out[i] = factor * direction[i];
}

/**
 * Powell's COBYLA, for problems without constraints. It interpolates the function linearly on a simplex and steps to
 * that model's minimum within a trust region. After a poor step it mends the simplex if that is misshapen, and only
 * otherwise trusts less. One iteration is one evaluation.
 */
export const cobyla: Solver = {
  needs: 'value',
  pace: (parameters) => 30 * (parameters + 1),
  minimise(problem, start, controls): Solution {
    const startValue = problem.value(start);
    const early = reasonToStop(startValue, 0, controls);
    if (early) return { x: start.slice(), value: startValue, iterations: 0, stop: early };
    let radius = controls.step ?? FIRST_RADIUS;
    const simplex = new Simplex(problem, start, startValue, radius);
    const gradient = new Float64Array(start.length);
    const step = new Float64Array(start.length);
    let misshapen = -1;

    const mend = (vertex: number): void => {
      const normal = simplex.normals[vertex];
      setLength(step, normal, (dot(normal, gradient) > 0 ? -MENDING_STEP : MENDING_STEP) * radius);
      simplex.replace(vertex, step, simplex.riseAt(step));
    };
    /** Returns the share of the model's promise that the step kept. */
    const descend = (): number => {
      const promised = radius * Math.sqrt(dot(gradient, gradient));
      if (!(promised > 0)) return 0;
      setLength(step, gradient, -radius);
      const rise = simplex.riseAt(step);
      if (!Number.isFinite(rise)) return 0;
      const vertex = simplex.vertexToDrop(step, rise < 0, radius);
      if (vertex >= 0) simplex.replace(vertex, step, rise);
      return -rise / promised;
    };

    for (let iterations = start.length; ; iterations++) {
      const stop = radius < LAST_RESOLUTION ? 'stalled' : reasonToStop(simplex.value, iterations, controls);
      if (stop) return { x: simplex.best, value: problem.value(simplex.best), iterations, stop };
      simplex.linearModel(gradient);
      if (misshapen >= 0) {
        mend(misshapen);
        misshapen = -1;
        continue;
      }
      const wasAcceptable = simplex.worstVertex(radius) < 0;
      const kept = descend();
      if (kept > 0.7) radius *= 1.5;
      else if (kept > 0.1) continue;
      else if (wasAcceptable) radius /= 2;
      else misshapen = simplex.worstVertex(radius);
    }
  },
};
