// All that we know of how BullMQ lays a queue out in Redis, which it keeps private. Scripts must read it, since a
// check of the lock through BullMQ's own methods would not be atomic with the write that it allows. BullMQ's version is
// pinned, and test/store/bullmq-keys.test.ts holds each of these to what BullMQ does.

export const QUEUE_NAME = 'turns';

/** The key, without the prefix, that holds the token of the worker that has this job. */
export function lockKey(job: string): string {
  return `${QUEUE_NAME}:${job}:lock`;
}

/** Lua. Jobs with a priority, as invitations to help have, are not among those that wait. */
export const BULLMQ = `
-- Whether BullMQ still grants the turn to the holder of this token.
local function locked(turn, token) return call('GET', P .. '${lockKey("' .. turn .. '")}') == token end

local function waitingTurns() return call('LLEN', P .. '${QUEUE_NAME}:wait') end

local function activeJobs() return call('LLEN', P .. '${QUEUE_NAME}:active') end

local function newestWaitingTurns(count) return call('LRANGE', P .. '${QUEUE_NAME}:wait', 0, count - 1) end
`;
