// Finds what a new OpenAPI document takes away from callers of an old one. A request that was valid must stay valid,
// and a reply must keep every field, type and value that it had. Replies may gain fields and enumerated values.

const METHODS = ['get', 'put', 'post', 'delete', 'patch'];
const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems', 'minProperties'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems', 'maxProperties'];
/** These cannot be compared for strictness, so a request's may only stay or go. */
const OPAQUE_RULES = ['pattern', 'format', 'multipleOf', 'uniqueItems', 'not', 'allOf', 'propertyNames', 'if'];

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** The document with every `$ref` replaced by what it points to. Ours has no cycles. */
function inlined(document, node = document) {
  if (Array.isArray(node)) return node.map((item) => inlined(document, item));
  if (node === null || typeof node !== 'object') return node;
  const { $ref, ...rest } = node;
  const referred = $ref
    ?.split('/')
    .slice(1)
    .reduce((parent, key) => parent[key], document);
  const own = Object.entries(rest).map(([key, value]) => [key, inlined(document, value)]);
  return { ...(referred && inlined(document, referred)), ...Object.fromEntries(own) };
}

/** A schema as a list of alternatives, each with at most one type and one value. */
function alternatives(schema) {
  if (schema === false) return [];
  if (schema === true || schema === undefined) return [{}];
  const { anyOf, oneOf, enum: values, ...rest } = schema;
  if (anyOf ?? oneOf) return (anyOf ?? oneOf).flatMap((member) => alternatives({ ...rest, ...member }));
  const typeOf = (value) => (value === null ? 'null' : Number.isInteger(value) ? 'integer' : typeof value);
  if (values) return values.map((value) => ({ ...rest, type: typeOf(value), const: value }));
  if ('const' in rest) return [{ ...rest, type: typeOf(rest.const) }];
  return [rest.type].flat().map((type) => ({ ...rest, type }));
}

function covers(wide, narrow) {
  return wide.type === undefined || wide.type === narrow.type || (wide.type === 'number' && narrow.type === 'integer');
}

function label(schema) {
  return 'const' in schema ? `the value ${JSON.stringify(schema.const)}` : `the type ${schema.type ?? 'any'}`;
}

function* ruleBreaks(old, now, place) {
  if ('const' in old) return;
  for (const rule of LOWER_BOUNDS) if (now[rule] > (old[rule] ?? -Infinity)) yield `${place}: ${rule} is stricter`;
  for (const rule of UPPER_BOUNDS) if (now[rule] < (old[rule] ?? Infinity)) yield `${place}: ${rule} is stricter`;
  for (const rule of OPAQUE_RULES) if (rule in now && !same(old[rule], now[rule])) yield `${place}: ${rule} changed`;
}

function* memberBreaks(old, now, place, side) {
  for (const [name, schema] of Object.entries(old.properties ?? {})) {
    if (!Object.hasOwn(now.properties ?? {}, name)) yield `${place}.${name}: is gone`;
    else yield* schemaBreaks(schema, now.properties[name], `${place}.${name}`, side);
  }
  const [fewer, more] = side === 'request' ? [now, old] : [old, now];
  for (const name of fewer.required ?? []) {
    if (!more.required?.includes(name))
      yield `${place}.${name}: is ${side === 'request' ? 'now' : 'no longer'} required`;
  }
  for (const key of ['additionalProperties', 'items']) {
    if (side === 'request' ? key in now : old[key]) yield* schemaBreaks(old[key], now[key], `${place}[]`, side);
  }
  const positions = Math.max(old.prefixItems?.length ?? 0, now.prefixItems?.length ?? 0);
  for (let i = 0; i < positions; i++) {
    yield* schemaBreaks(old.prefixItems?.[i] ?? old.items, now.prefixItems?.[i] ?? now.items, `${place}[${i}]`, side);
  }
}

function* schemaBreaks(oldSchema, nowSchema, place, side) {
  const [olds, nows] = [alternatives(oldSchema), alternatives(nowSchema)];
  if (side === 'request' && oldSchema?.default !== undefined && !same(oldSchema.default, nowSchema?.default)) {
    yield `${place}: the default changed`;
  }
  for (const old of olds) {
    const attempts = nows
      .filter((now) => covers(now, old) && (!('const' in now) || same(now.const, old.const)))
      .map((now) => [
        ...(side === 'request' ? ruleBreaks(old, now, place) : []),
        ...memberBreaks(old, now, place, side),
      ]);
    if (attempts.length === 0) yield `${place}: lost ${label(old)}`;
    else yield* attempts.sort((a, b) => a.length - b.length)[0];
  }
  if (side === 'request') return;
  for (const now of nows) if (!olds.some((old) => covers(old, now))) yield `${place}: may now have ${label(now)}`;
}

function* contentBreaks(old, now, place, side) {
  for (const [type, media] of Object.entries(old?.content ?? {})) {
    if (!now?.content?.[type]) yield `${place}: lost ${type}`;
    else yield* schemaBreaks(media.schema, now.content[type].schema, place, side);
  }
}

function* operationBreaks(old, now, place) {
  if (old.operationId !== now.operationId) yield `${place}: operationId changed`;
  const find = (operation, wanted) =>
    operation.parameters?.find((one) => one.in === wanted.in && one.name.toLowerCase() === wanted.name.toLowerCase());
  for (const parameter of old.parameters ?? []) {
    const kept = find(now, parameter);
    const where = `${place} ${parameter.in} ${parameter.name}`;
    if (!kept) yield `${where}: is gone`;
    else yield* schemaBreaks(parameter.schema, kept.schema, where, 'request');
  }
  for (const parameter of now.parameters ?? []) {
    if (parameter.required && !find(old, parameter)?.required) {
      yield `${place} ${parameter.in} ${parameter.name}: is now required`;
    }
  }
  if (now.requestBody?.required && !old.requestBody?.required) yield `${place} body: is now required`;
  yield* contentBreaks(old.requestBody, now.requestBody, `${place} body`, 'request');
  for (const [status, reply] of Object.entries(old.responses ?? {})) {
    const kept = now.responses?.[status];
    if (!kept) {
      yield `${place} ${status}: is gone`;
      continue;
    }
    for (const name of Object.keys(reply.headers ?? {})) {
      if (!kept.headers?.[name]) yield `${place} ${status}: lost the header ${name}`;
    }
    yield* contentBreaks(reply, kept, `${place} ${status}`, 'reply');
  }
}

function waysIn(document, operation) {
  const security = operation.security ?? document.security;
  return security?.length ? security : [{}];
}

export function findBreaks(released, current) {
  const [old, now] = [inlined(released), inlined(current)];
  const breaks = [];
  for (const [path, item] of Object.entries(old.paths)) {
    for (const method of METHODS.filter((name) => item[name])) {
      const place = `${method.toUpperCase()} ${path}`;
      const kept = now.paths[path]?.[method];
      if (!kept) {
        breaks.push(`${place}: is gone`);
        continue;
      }
      breaks.push(...operationBreaks(item[method], kept, place));
      const stillOpen = (way) => waysIn(now, kept).some((other) => same(other, way));
      if (!waysIn(old, item[method]).every(stillOpen)) breaks.push(`${place}: security is stricter`);
    }
  }
  for (const name of Object.keys(old.components?.schemas ?? {})) {
    if (!now.components?.schemas?.[name]) breaks.push(`schema ${name}: is gone`);
  }
  return [...new Set(breaks)];
}
