import { setTimeout as sleep } from 'node:timers/promises';
import { type Random, randomIndex } from '../../src/base/random.js';
import { type Fleet, LOCK_SECONDS, type Member } from './fleet.js';
import { readHoldings } from './losses.js';

export interface Fault {
  name: string;
  /** Redis has to load all its data again afterwards, which takes ever longer. */
  costly?: true;
  victims(fleet: Fleet): Member[];
  /** Resolves when the victim serves again. */
  strike(victim: Member, random: Random, fleet: Fleet): Promise<void>;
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

/** The replica is cut off first, so that the failover does lose writes, and it is known which. */
async function failOver(_: Member, random: Random, { redis, losses }: Fleet): Promise<void> {
  await redis.cutReplication();
  await sleep(500 + 1000 * random());
  losses.add(await redis.freezeAndRead(readHoldings));
  await redis.failOver();
}

const FAULTS: Fault[] = [
  { name: 'kill a worker', victims: (fleet) => fleet.workers, strike: restart('SIGKILL') },
  { name: 'freeze a worker', victims: (fleet) => fleet.workers, strike: freeze },
  { name: 'stop a worker', victims: (fleet) => fleet.workers, strike: restart('SIGTERM') },
  { name: 'kill an API', victims: (fleet) => fleet.apis, strike: restart('SIGKILL') },
  { name: 'freeze an API', victims: (fleet) => fleet.apis, strike: freeze },
  { name: 'kill Redis', costly: true, victims: (fleet) => [fleet.primary], strike: restart('SIGKILL') },
  { name: 'fail over', costly: true, victims: (fleet) => [fleet.primary], strike: failOver },
];

/** Each round has every kind once, in an order that follows from the seed. One in five has the costly kinds. */
export function planFaults(rounds: number, random: Random): Fault[] {
  return Array.from({ length: rounds }, (_, round) => {
    const kinds = FAULTS.filter(({ costly }) => !costly || round % 5 === 0);
    return Array.from({ length: kinds.length }, () => kinds.splice(randomIndex(random, kinds.length), 1)[0]);
  }).flat();
}

/** Strikes a fleet with faults that overlap. */
export class Saboteur {
  readonly struck = new Map(FAULTS.map(({ name }) => [name, 0]));
  private readonly ongoing = new Map<Member, Promise<void>>();

  constructor(
    private readonly fleet: Fleet,
    private readonly random: Random,
  ) {}

  /** Begins the fault, once its victim has got over the last one. */
  async strike(fault: Fault): Promise<void> {
    const { random } = this;
    const victims = fault.victims(this.fleet);
    const victim = victims[randomIndex(random, victims.length)];
    const chance = random();
    await this.ongoing.get(victim);
    console.log(`${Math.round(process.uptime())} s: ${fault.name} (${victim.name})`);
    this.struck.set(fault.name, Number(this.struck.get(fault.name)) + 1);
    this.ongoing.set(
      victim,
      fault.strike(victim, () => chance, this.fleet),
    );
  }

  async relent(): Promise<void> {
    await Promise.all(this.ongoing.values());
  }
}
