import { setTimeout as sleep } from 'node:timers/promises';
import { type Random, randomIndex } from '../../src/base/random.js';
import { type Fleet, LOCK_SECONDS, type Member } from './fleet.js';

export interface Fault {
  name: string;
  victims(fleet: Fleet): Member[];
  /** Resolves when the victim serves again. */
  strike(victim: Member, random: Random): Promise<void>;
}

function restart(signal: NodeJS.Signals): Fault['strike'] {
  return async (victim, random) => {
    await victim.end(signal);
    await sleep(1000 * random());
    await victim.start();
  };
}

/** Long enough for locks to lapse, so that the victim wakes believing it owns what it has lost. */
async function freeze(victim: Member, random: Random): Promise<void> {
  victim.signal('SIGSTOP');
  await sleep(1000 * LOCK_SECONDS * (1.2 + random()));
  victim.signal('SIGCONT');
}

export const FAULTS: Fault[] = [
  { name: 'kill a worker', victims: (fleet) => fleet.workers, strike: restart('SIGKILL') },
  { name: 'freeze a worker', victims: (fleet) => fleet.workers, strike: freeze },
  { name: 'stop a worker', victims: (fleet) => fleet.workers, strike: restart('SIGTERM') },
  { name: 'kill an API', victims: (fleet) => fleet.apis, strike: restart('SIGKILL') },
  { name: 'freeze an API', victims: (fleet) => fleet.apis, strike: freeze },
  { name: 'kill Redis', victims: (fleet) => [fleet.redis], strike: restart('SIGKILL') },
];

/** Strikes a fleet with faults that overlap. Each round has every kind once, in an order that follows from the seed. */
export class Saboteur {
  readonly struck = new Map(FAULTS.map(({ name }) => [name, 0]));
  private readonly ongoing = new Map<Member, Promise<void>>();
  private round: Fault[] = [];

  constructor(
    private readonly fleet: Fleet,
    private readonly random: Random,
  ) {}

  /** Begins the next fault, once its victim has got over the last one. */
  async strike(): Promise<void> {
    const { random } = this;
    if (this.round.length === 0) this.round = [...FAULTS];
    const [fault] = this.round.splice(randomIndex(random, this.round.length), 1);
    const victims = fault.victims(this.fleet);
    const victim = victims[randomIndex(random, victims.length)];
    const chance = random();
    await this.ongoing.get(victim);
    this.struck.set(fault.name, Number(this.struck.get(fault.name)) + 1);
    this.ongoing.set(
      victim,
      fault.strike(victim, () => chance),
    );
  }

  async relent(): Promise<void> {
    await Promise.all(this.ongoing.values());
  }
}
