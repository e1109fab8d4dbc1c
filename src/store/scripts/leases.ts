// What workers run. A worker writes only while the record holds its token and BullMQ's lock on its turn does too.
import { changingScript, MAX_LOG_LINES, readingScript, writingScript } from './prelude.js';

/** An idle worker takes a compilation much sooner than this, so one that has waited longer needs a busy worker. */
const UNSERVED_MS = 50;

export const CLAIM = changingScript(`
-- Gives the holder of a turn the compilation that is next in line. Repeating it with one token gives the same one.
evenWhenFull()
if not locked(args.turn, args.token) then return nil end
local function describe(c)
  return {c.id, call('HMGET', c.key, 'v', 'job', 'options', 'checkpoint', 'progress', 'crashes', 'resumes', 'showing')}
end
local held = call('HGET', P .. 'running', args.turn)
local earlier = held and load(held)
if earlier and earlier.token == args.token then return describe(earlier) end
if earlier then recover(earlier) end

local c
while not c do
  local lane, pass = unpack(call('ZRANGE', P .. 'lanes', 0, 0, 'WITHSCORES'))
  if not lane then return nil end
  local id = call('ZRANGE', P .. 'lane:' .. lane, 0, 0)[1]
  c = id and load(id)
  if c then
    call('HSET', P .. 'totals', 'clock', pass)
    call('ZINCRBY', P .. 'lanes', string.match(lane, '^%d+'), lane)
  elseif id then
    -- Its record was evicted or removed by hand, which must not block the line.
    call('ZREM', P .. 'lane:' .. lane, id)
    call('ZREM', P .. 'waiting', id)
  else
    call('ZREM', P .. 'lanes', lane)
  end
end
if call('HSETNX', c.key, 'started', now) == 0 then
  call('HINCRBY', c.key, 'resumes', 1)
  call('HINCRBY', P .. 'totals', 'resumes', 1)
end
move(c, 'running')
call('HSET', c.key, 'turn', args.turn, 'token', args.token, 'worker', args.worker)
call('HSET', P .. 'running', args.turn, c.id)
return describe(c)
`);

export const SAVE = changingScript(`
-- Writes all that it is given, or nothing if the worker has lost the compilation. With a status it also ends the turn,
-- so a compilation finishes once. Returns what the worker should do next.
local c = load(args.id)
if not c or c.token ~= args.token or not locked(c.turn, c.token) then return 'lost' end
if args.status or not (args.checkpoint or args.result) then evenWhenFull() end
call('HINCRBY', P .. 'totals', 'work_ms', args.work_ms)
for _, field in ipairs({'progress', 'result', 'gates', 'showing', 'checkpoint', 'options'}) do
  if args[field] then call('HSET', c.key, field, args[field]) end
end
if args.result and not args.gates then call('HDEL', c.key, 'gates') end
if args.advanced then call('HDEL', c.key, 'crashes') end
if args.warning then
  local warnings = call('HGET', c.key, 'warnings')
  if not string.find(warnings, args.warning, 1, true) then
    call('HSET', c.key, 'warnings', string.sub(warnings, 1, -2) .. (#warnings > 2 and ',' or '') .. args.warning .. ']')
  end
end
if args.lines then
  local length
  for line in string.gmatch(args.lines, '[^\\n]+') do length = call('RPUSH', c.key .. ':log', line) end
  local excess = math.max(0, length - ${MAX_LOG_LINES})
  if excess > 0 then call('LTRIM', c.key .. ':log', excess, -1) end
  if excess + args.dropped > 0 then call('HINCRBY', c.key, 'dropped_lines', excess + args.dropped) end
end

if args.status then
  local status = args.status == 'queued' and c.cancelling and 'cancelled' or args.status
  if args.stop_reason then call('HSET', c.key, 'stop_reason', args.stop_reason) end
  if args.error then call('HSET', c.key, 'error', args.error) end
  if status == 'completed' and args.stop_reason ~= 'timeout' then call('HDEL', c.key, 'checkpoint') end
  move(c, status, {improvements = args.improvements})
  return status
end
if args.improvements then announce(c, args.improvements) end
if c.cancelling then return 'cancel' end
if not args.slice_over then return 'continue' end

local since = call('ZRANGE', P .. 'waiting', 0, 0, 'WITHSCORES')[2]
if not since or now - since < ${UNSERVED_MS} then return 'continue' end
-- If it would be next in line itself, it takes that slice without leaving the worker.
local pass = clock() + stride(c)
if tonumber(call('ZRANGE', P .. 'lanes', 0, 0, 'WITHSCORES')[2] or 0) <= pass then return 'yield' end
call('HSET', P .. 'totals', 'clock', pass)
return 'renew'
`);

export const HEARTBEAT = writingScript(`
-- Counts the worker as live for its lifetime from now; with a lifetime of 0, no longer.
evenWhenFull()
if tonumber(args.lifetime) == 0 then return call('ZREM', P .. 'workers', args.worker) end
return call('ZADD', P .. 'workers', now + args.lifetime, args.worker)
`);

export const LIVE_ON_HOST = readingScript(`
for _, worker in ipairs(call('ZRANGEBYSCORE', P .. 'workers', now, '+inf')) do
  if string.sub(worker, 1, #args.host + 1) == args.host .. '/' then return 1 end
end
return 0
`);

export const OFFER_TASKS = writingScript(`
-- Replaces the compilation's shared bundles with a new batch's, if the caller still owns it and some worker is without
-- a compilation. Returns how many are.
if call('HGET', key(args.id), 'token') ~= args.token then return 0 end
local idle = call('ZCOUNT', P .. 'workers', now, '+inf') - call('HLEN', P .. 'running')
if idle <= 0 then return 0 end
call('DEL', key(args.id) .. ':tasks')
for bundle in string.gmatch(args.bundles, '[^\\n]+') do call('RPUSH', key(args.id) .. ':tasks', bundle) end
return idle
`);

export const TAKE_TASKS = writingScript(`
-- Passes a helper's outcomes to the owner, and hands out each bundle once. A helper gets none while a compilation waits.
local token, worker = unpack(call('HMGET', key(args.id), 'token', 'worker'))
if token ~= args.token then return 'leave' end
if args.report then call('PUBLISH', P .. 'worker:' .. worker, args.report) end
if args.as == 'helper' and call('EXISTS', P .. 'waiting') == 1 then return 'leave' end
return call('LPOP', key(args.id) .. ':tasks') or 'empty'
`);
