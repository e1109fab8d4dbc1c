// The Lua that scripts share. docs/storage.md describes the keys.
import { compileScript, type Script } from '../connection.js';
import { FORMAT_VERSION, RECORD_FIELDS, STATUSES } from '../records.js';
import { permissionGuard } from '../redis/permissions.js';
import { COLLECT_UPLOADS } from '../redis/upload.js';
import { BULLMQ } from './bullmq-keys.js';

/** A compilation fails when this many workers in a row are lost without saving any progress on it. */
export const MAX_CRASHES = 5;

export const MAX_LOG_LINES = 1000;

const quoted = (names: readonly string[]): string => names.map((name) => `'${name}'`).join(', ');

const BASICS = `
local call, P = redis.call, KEYS[1]
local FORMAT = ${FORMAT_VERSION}
local args = {}
for i = 1, #ARGV, 2 do args[ARGV[i]] = ARGV[i + 1] end
${COLLECT_UPLOADS}
local time = call('TIME')
local now = time[1] .. string.format('%03d', math.floor(time[2] / 1000))

-- A full Redis refuses only a script's first write, and never a deletion.
local function evenWhenFull() call('DEL', P .. 'nothing') end

local function key(id) return P .. 'c:' .. id end

-- Callers' text goes into keys behind its length, so that no two texts can be confused.
local function sized(text) return #text .. ':' .. text end
`;

const INDEX = `
-- An owner's index is one set in byte order. A member is a scope, a serial number and an id, so each filter's
-- compilations are one range, which is counted and paged in logarithmic time.
local function scope(status, project, name)
  return (status or '*') .. '|' .. (project and sized(project) or '*') .. (name and sized(name) or '*') .. '|'
end

local function indexKey(owner) return P .. 'index:' .. owner end

local function count(owner, status, project)
  local prefix = scope(status, project)
  return call('ZLEXCOUNT', indexKey(owner), '[' .. prefix, '(' .. prefix .. '~')
end

local function counts(owner, project)
  local result = {}
  for i, status in ipairs({${quoted(STATUSES)}}) do result[i] = count(owner, status, project) end
  return result
end

local function row(id) return call('HMGET', key(id), ${quoted(RECORD_FIELDS)}) end
`;

const TRANSITIONS = `
-- Each of these fails, before anything is written, if another program has put a key of another type in its place.
for _, name in ipairs({'totals', 'running'}) do call('HLEN', P .. name) end
for _, name in ipairs({'waiting', 'lanes', 'finished'}) do call('ZCARD', P .. name) end
if args.owner then call('ZCARD', indexKey(args.owner)) call('ZCARD', P .. 'projects:' .. args.owner) end

local FINISHED = {completed = true, failed = true, cancelled = true}
local LOADED = {'owner', 'status', 'name', 'project', 'serial', 'priority', 'size', 'lane', 'turn', 'token', 'worker',
  'started', 'cancelling', 'revision', 'idempotency', 'v'}

-- With an owner, another's compilation is as absent as one that never was.
local function load(id, owner)
  local values = call('HMGET', key(id), unpack(LOADED))
  if not values[1] or (owner and values[1] ~= owner) then return nil end
  local c = {id = id, key = key(id)}
  for i, field in ipairs(LOADED) do c[field] = values[i] or nil end
  return c
end

-- Adds the compilation to, or removes it from, the scopes of one status (or of any, when that is nil).
local function index(c, status, add)
  local scopes = {scope(status)}
  if c.name then table.insert(scopes, scope(status, nil, c.name)) end
  if c.project then table.insert(scopes, scope(status, c.project)) end
  if c.name and (c.project or not status) then table.insert(scopes, scope(status, c.project or '', c.name)) end
  for _, prefix in ipairs(scopes) do
    local member = prefix .. c.serial .. c.id
    if add then call('ZADD', indexKey(c.owner), 0, member) else call('ZREM', indexKey(c.owner), member) end
  end
  if status then call('HINCRBY', P .. 'totals', 'now_' .. status, add and 1 or -1) end
end

local function announce(c, improvements)
  local state = call('HMGET', c.key, 'status', 'resumes', 'progress', 'revision')
  call('PUBLISH', P .. 'events:' .. c.id, '[' .. cjson.encode(state) .. ',' .. (improvements or '[]') .. ']')
end

-- Stride scheduling. A lane holds one owner's compilations of one priority and one expected cost, in order of arrival.
-- The lane with the lowest pass goes next, and its pass then grows by its stride, which its name begins with.
local function stride(c)
  local size = tonumber(c.size) or math.huge
  local cost = c.started and 512 or size <= 4 and 4 or size <= 9 and 32 or 256
  return cost * ({high = 1, normal = 4, low = 16})[c.priority]
end

local function clock() return tonumber(call('HGET', P .. 'totals', 'clock') or 0) end

local function joinLane(c, first)
  c.lane = stride(c) .. ':' .. c.priority .. ':' .. c.owner
  call('ZADD', P .. 'lanes', 'NX', clock() + stride(c), c.lane)
  call('ZADD', P .. 'lane:' .. c.lane, first and 0 or call('HINCRBY', P .. 'totals', 'arrivals', 1), c.id)
  call('ZADD', P .. 'waiting', now, c.id)
  call('HSET', c.key, 'lane', c.lane)
end

local function tellWorker(c)
  call('PUBLISH', P .. 'worker:' .. c.worker, cjson.encode({stop = c.token}))
end

-- Undoes all that the present status holds. A running compilation loses its token, which fences its worker off.
local function leave(c)
  if c.status == 'queued' then
    call('ZREM', P .. 'waiting', c.id)
    call('ZREM', P .. 'lane:' .. c.lane, c.id)
    if call('EXISTS', P .. 'lane:' .. c.lane) == 0 then call('ZREM', P .. 'lanes', c.lane) end
    call('HDEL', c.key, 'lane')
  elseif c.status == 'running' then
    if c.token ~= args.token then tellWorker(c) end
    call('HDEL', P .. 'running', c.turn)
    call('HDEL', c.key, 'turn', 'token', 'worker', 'cancelling')
    call('DEL', c.key .. ':tasks')
  elseif FINISHED[c.status] then
    call('ZREM', P .. 'finished', c.id)
    call('HDEL', c.key, 'finished', 'stop_reason', 'error')
  end
  if c.status then index(c, c.status, false) end
end

-- The one way in which a status changes. Options: first (head of its lane) and improvements (to announce).
local function move(c, status, options)
  options = options or {}
  leave(c)
  c.status = status
  index(c, status, true)
  call('HSET', c.key, 'status', status)
  call('HINCRBY', c.key, 'revision', 1)
  if status == 'queued' then joinLane(c, options.first) end
  if status == 'cancelled' then call('HSET', c.key, 'stop_reason', 'cancelled') end
  if FINISHED[status] then
    call('HSET', c.key, 'finished', now)
    call('HINCRBY', P .. 'totals', status, 1)
    if not c.project then call('ZADD', P .. 'finished', now, c.id) end
  end
  announce(c, options.improvements)
end

local function remove(c)
  leave(c)
  index(c, nil, false)
  if c.idempotency then call('DEL', c.idempotency) end
  call('DEL', c.key, c.key .. ':log')
  call('PUBLISH', P .. 'events:' .. c.id, 'deleted')
end

-- Takes a compilation back from a worker that was lost. Saving progress clears the count of crashes.
local function recover(c)
  call('HINCRBY', P .. 'totals', 'recoveries', 1)
  if c.cancelling then return move(c, 'cancelled') end
  if call('HINCRBY', c.key, 'crashes', 1) < ${MAX_CRASHES} then return move(c, 'queued', {first = true}) end
  call('HSET', c.key, 'error', cjson.encode({code = 'worker_crashed', message =
    '${MAX_CRASHES} workers in a row crashed or hung on this compilation without making progress. ' ..
    'Check their logs, memory limit and plug-ins, then reset it and run it again.'}))
  move(c, 'failed')
end
`;

/** A script that writes nothing. */
export function readingScript(body: string): Script {
  return compileScript(BASICS + INDEX + BULLMQ + body);
}

/** Redis does not undo the writes of a script that fails, so one that writes first makes sure that it may. */
export function writingScript(body: string): Script {
  return readingScript(permissionGuard(INDEX + BULLMQ + body) + body);
}

/** A script that changes the status of compilations. */
export function changingScript(body: string): Script {
  return writingScript(TRANSITIONS + body);
}
