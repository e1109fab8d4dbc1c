import { readingScript, writingScript } from './prelude.js';

const PROJECT = `
local names = P .. 'projects:' .. args.owner
local function projectKey(name) return P .. 'project:' .. sized(args.owner) .. name end
local function describe(name)
  local fields = call('HMGET', projectKey(name), 'options', 'created')
  return fields[1] and {name, fields[1], fields[2], counts(args.owner, name)}
end
`;

export const PUT_PROJECT = writingScript(`
-- Sets the options, unless they differ, work has started under the old ones and the caller does not insist.
${PROJECT}
local before = call('HGET', projectKey(args.name), 'options')
local started = count(args.owner, nil, args.name) - count(args.owner, 'pending', args.name)
if before and before ~= args.options and started > 0 and not args.force then return {'started', describe(args.name)} end
call('HSET', projectKey(args.name), 'v', FORMAT, 'options', args.options)
call('HSETNX', projectKey(args.name), 'created', now)
call('ZADD', names, 0, args.name)
return {before and 'updated' or 'created', describe(args.name)}
`);

export const GET_PROJECT = readingScript(`${PROJECT} return describe(args.name)`);

export const LIST_PROJECTS = readingScript(`
${PROJECT}
local page = call('ZRANGEBYLEX', names, args.after and '(' .. args.after or '-', '+', 'LIMIT', 0, args.limit)
for i, name in ipairs(page) do page[i] = describe(name) end
return page
`);

export const DELETE_PROJECT = writingScript(`
-- Removes the project only while it is empty, so that no compilation is ever left without its project.
${PROJECT}
if count(args.owner, nil, args.name) > 0 then return 0 end
call('DEL', projectKey(args.name))
call('ZREM', names, args.name)
return 1
`);
