import { changingScript, readingScript, writingScript } from './prelude.js';

export const READY = changingScript(`
-- Changes nothing, but fails wherever a change would, except for want of memory.
evenWhenFull()
`);

export const SWEEP = changingScript(`
-- At most once a period, over all processes: takes back each compilation whose worker has lost its lock, and returns
-- how many turns BullMQ lacks for every queued or running compilation to have one.
evenWhenFull()
if not call('SET', P .. 'swept', 1, 'NX', 'PX', args.period) then return 0 end
local running = call('HGETALL', P .. 'running')
for i = 1, #running, 2 do
  local c = load(running[i + 1])
  if not c then call('HDEL', P .. 'running', running[i]) elseif not locked(c.turn, c.token) then recover(c) end
end
call('ZREMRANGEBYSCORE', P .. 'workers', '-inf', now)
return math.max(0, call('ZCARD', P .. 'waiting') + call('HLEN', P .. 'running') - waitingTurns() - activeJobs())
`);

export const SPARE_TURNS = readingScript(`
-- The newest waiting turns that no queued compilation needs.
local spare = math.min(waitingTurns() - call('ZCARD', P .. 'waiting'), 1000)
return spare > 0 and newestWaitingTurns(spare) or {}
`);

export const FLEET = readingScript(`
local oldest = call('ZRANGE', P .. 'waiting', 0, 0, 'WITHSCORES')[2]
local workers = call('ZRANGEBYSCORE', P .. 'workers', now, '+inf')
local threads = 0
for _, worker in ipairs(workers) do threads = threads + string.match(worker, '%d+$') end
return {#workers, threads, oldest and now - oldest or 0, call('HGETALL', P .. 'totals')}
`);

export const TAKE_REQUESTS = writingScript(`
-- Grants at most the limit in each window of a second, over all processes. Returns the grant and the window's rest.
evenWhenFull()
local window = P .. 'rate:' .. args.owner
local used = call('INCRBY', window, args.wanted)
if call('PTTL', window) < 0 then call('PEXPIRE', window, 1000) end
return {math.max(0, math.min(tonumber(args.wanted), args.limit - (used - args.wanted))), call('PTTL', window)}
`);
