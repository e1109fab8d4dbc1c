// Each script returns an outcome's name, then the id and fields of the compilation if there is one.
import { changingScript, readingScript } from './prelude.js';

const LIMIT = `
-- Whether the owner has no room for one more, in place of a compilation of this status, if any. Resets are never
-- refused, so pending ones may exceed the limit; they can still be run, as many at a time as the limit allows.
local function atLimit(replaced)
  local limit = tonumber(args.limit)
  if limit == 0 or replaced == 'queued' or replaced == 'running' then return false end
  local pending = replaced == 'pending' and 0 or count(args.owner, 'pending')
  return pending + count(args.owner, 'queued') + count(args.owner, 'running') >= limit
end
`;

export const CREATE = changingScript(`
-- Stores the compilation and puts it in line, or changes nothing. One idempotency key makes one compilation, and one
-- name names one compilation of a project, however many callers race.
${LIMIT}
local idempotency = args.idempotency and P .. 'idempotency:' .. args.idempotency
local earlier = idempotency and call('GET', idempotency)
if earlier then
  if call('HGET', key(earlier), 'fingerprint') ~= args.fingerprint then return {'mismatch'} end
  return {'replayed', earlier, row(earlier)}
end

local namesake
if args.name and args.existing then
  local prefix = scope(nil, args.project or '', args.name)
  local member = call('ZREVRANGEBYLEX', indexKey(args.owner), '(' .. prefix .. '~', '[' .. prefix, 'LIMIT', 0, 1)[1]
  namesake = member and load(string.sub(member, #prefix + 13))
end
if namesake and args.existing ~= 'overwrite' then
  return {args.existing == 'ignore' and 'ignored' or 'taken', namesake.id, row(namesake.id)}
end
if atLimit(namesake and namesake.status) then return {'limit'} end

local serial = string.format('%012.0f', call('HINCRBY', P .. 'totals', 'submitted', 1))
local fields = {'v', FORMAT, 'serial', serial, 'created', now, 'resumes', 0}
for _, field in ipairs({'owner', 'name', 'project', 'priority', 'source', 'size', 'options', 'warnings', 'job',
  'request', 'fingerprint'}) do
  if args[field] then
    table.insert(fields, field)
    table.insert(fields, args[field])
  end
end
call('HSET', key(args.id), unpack(fields))
if idempotency then
  call('SET', idempotency, args.id)
  call('HSET', key(args.id), 'idempotency', idempotency)
end
if args.project and call('ZADD', P .. 'projects:' .. args.owner, 0, args.project) == 1 then
  call('HSET', P .. 'project:' .. sized(args.owner) .. args.project, 'v', FORMAT, 'options', '{}', 'created', now)
end
local c = load(args.id)
index(c, nil, true)
move(c, args.status)
if namesake then remove(namesake) end
return {'created', c.id, row(c.id)}
`);

export const RUN = changingScript(`
-- Queues the compilation with the given options, only if it has not changed since the caller read it.
${LIMIT}
local c = load(args.id, args.owner)
if not c then return {'missing'} end
if c.revision ~= args.revision then return {'changed'} end
if atLimit(c.status) then return {'limit'} end
call('HSET', c.key, 'options', args.options, 'allowance', args.allowance)
if args.job then call('HSET', c.key, 'job', args.job, 'warnings', args.warnings) end
move(c, 'queued')
return {'done', c.id, row(c.id)}
`);

export const CANCEL = changingScript(`
-- A running compilation is marked, so that it ends as cancelled whatever becomes of its worker, and the worker is asked
-- for its best circuit. Forcing fences that worker off. A finished compilation is left as it is.
evenWhenFull()
local c = load(args.id, args.owner)
if not c then return {'missing'} end
if args.force then
  if c.cancelling then move(c, 'cancelled') end
elseif c.status == 'running' then
  call('HSET', c.key, 'cancelling', 1)
  tellWorker(c)
elseif not FINISHED[c.status] then
  move(c, 'cancelled')
end
return {'done', c.id, row(c.id)}
`);

export const RESET = changingScript(`
-- Drops all work and fences off any worker, in one step.
evenWhenFull()
local c = load(args.id, args.owner)
if not c then return {'missing'} end
call('HDEL', c.key, 'checkpoint', 'result', 'gates', 'showing', 'progress', 'started', 'crashes', 'dropped_lines')
call('HSET', c.key, 'resumes', 0)
call('DEL', c.key .. ':log')
move(c, 'pending')
return {'done', c.id, row(c.id)}
`);

export const DELETE = changingScript(`
-- Removes every key and index entry of the compilation, and fences off any worker, which can then write none back.
evenWhenFull()
local c = load(args.id, args.owner)
if not c then return {'missing'} end
remove(c)
return {'done'}
`);

export const EXPIRE = changingScript(`
-- Removes the oldest compilations that finished outside a project longer ago than the retention. Returns how many.
evenWhenFull()
local ids = call('ZRANGEBYSCORE', P .. 'finished', '-inf', now - args.retention, 'LIMIT', 0, args.limit)
for _, id in ipairs(ids) do
  local c = load(id)
  if c then remove(c) else call('ZREM', P .. 'finished', id) end
end
return #ids
`);

export const LIST = readingScript(`
-- One filter's compilations with serial numbers below the cursor, newest first: serial, id and fields of each.
local prefix = scope(args.status, args.project, args.name)
local members = call('ZREVRANGEBYLEX', indexKey(args.owner), '(' .. prefix .. (args.cursor or '~'), '[' .. prefix,
  'LIMIT', 0, args.limit)
for i, member in ipairs(members) do
  local id = string.sub(member, #prefix + 13)
  members[i] = {string.sub(member, #prefix + 1, #prefix + 12), id, row(id)}
end
return members
`);

export const COUNT = readingScript('return counts(args.owner)');
