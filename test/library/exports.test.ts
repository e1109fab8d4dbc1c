import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as gatewright from '../../src/index.js';

const words = (text) => text.trim().split(/\s+/).sort();

// Callers depend on every name here. Add to the lists; never take from them.
test('the package exports these values', () => {
  expect(Object.keys(gatewright).sort()).toEqual(
    words(`
      ApiError COMPARISONS Client InputError OptionSet Project SOLVERS adjoint appendOperations assemble circuitDistance
      circuitMatrix compare compile diagramSvg distanceWithInitialState evalFuncFromResiduals findGate fromRows gateNames
      insertOperations kron kroneckerGate kroneckerOfCircuits listGatesets listLanguages listUnitaries multiply multistart
      namedUnitary nearestUnitary parseCircuit postProcess productGate productOfCircuits progressSvg readMatrix
      reorderQudits residualsOnEntries residualsWithInitialState reverseEndianness sameStructure serialiseCircuit
      startPool toRows upgradeToQutrits validateCircuit`),
  );
});

test('and these types, besides those of the client', () => {
  const source = readFileSync('src/index.ts', 'utf8');
  const types = [...source.matchAll(/export type \{([^}]*)\}|[{,]\s+type (\w+)/g)].map(([, list, one]) => list ?? one);
  expect(words(types.join(' ').replaceAll(',', ' '))).toEqual(
    words(`
      Assembler CheckpointStore Circuit Comparison CompilationResult CompileOptions Compiled Controls Gate Gateset
      GatesetDefinition Heuristic Job Logger Matrix Objective Operation Options Plugin Pool PostProcessor Problem Program
      Progress ProjectControls ProjectEntry Random ResolvedOptions Solution SolveControls Solver StopReason Target
      TargetInput Topology`),
  );
});

test('compiling loads no server or queue, and leaves nothing that keeps the process alive', () => {
  const script = `
    import { createRequire } from 'node:module';
    import { compile } from 'gatewright';
    const { weight } = await compile({ named: 'cnot' });
    // Fastify and ioredis are CommonJS, and BullMQ is loaded as such, so the cache would hold them.
    console.log(JSON.stringify({ weight, loaded: Object.keys(createRequire(process.cwd() + '/').cache).join() }));`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
    timeout: 60_000,
  });
  const { weight, loaded } = JSON.parse(printed);
  expect(weight).toBe(1);
  expect(loaded).toContain('fastest-levenshtein');
  expect(loaded).not.toMatch(/fastify|bullmq|ioredis|valkey|pino/);
});
