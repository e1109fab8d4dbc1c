// What @fastify/swagger cannot say from route schemas alone. Routes ask for it with the `x-` keys below.

declare module 'fastify' {
  interface FastifySchema {
    /** The whole `requestBody` of a route that reads its body itself. */
    'x-request-body'?: object;
    /** Examples of the JSON body. */
    'x-examples'?: object;
  }
}

type Node = Record<string, unknown>;

interface Shape {
  type?: string;
  anyOf?: Shape[];
  items?: Shape;
}

interface Operation {
  responses: Node;
  parameters?: { schema?: Shape }[];
  requestBody?: { required: boolean; content: Record<string, { schema: Node; examples?: object }> };
  'x-request-body'?: Operation['requestBody'];
  'x-examples'?: object;
}

/** The part of a schema that a parameter can spell without JSON, if any. The rest is documented under `options`. */
function plainPart(schema: Shape): Shape | undefined {
  if (schema.anyOf) {
    const anyOf = schema.anyOf.flatMap((shape) => plainPart(shape) ?? []);
    return anyOf.length > 1 ? { anyOf } : anyOf[0];
  }
  if (schema.type === 'object' || schema.type === 'null') return undefined;
  return schema.items && !plainPart(schema.items) ? undefined : schema;
}

function finishOperation(operation: Operation): Operation {
  const { 'x-request-body': own, 'x-examples': examples, ...rest } = operation;
  const parameters = rest.parameters
    ?.map((one) => ({ ...one, schema: one.schema && plainPart(one.schema) }))
    .filter((one) => one.schema);
  const schema = rest.requestBody?.content['application/json'].schema;
  const takesFields = schema && Object.keys(schema.properties as Node).length > 0;
  const required = Array.isArray(schema?.required) && schema.required.length > 0;
  const requestBody = takesFields ? { required, content: { 'application/json': { schema, examples } } } : own;
  return { ...rest, parameters, requestBody };
}

/** Moves each schema that has a title into `components`, and leaves a reference with the description of that use. */
function nameSchemas(node: unknown, components: Node): unknown {
  if (Array.isArray(node)) return node.map((item) => nameSchemas(item, components));
  if (typeof node !== 'object' || node === null) return node;
  const entries = Object.entries(node).filter(([, value]) => value !== undefined);
  const copy = Object.fromEntries(entries.map(([key, value]) => [key, nameSchemas(value, components)]));
  const { title, description, ...schema } = copy;
  if (typeof title !== 'string') return copy;
  components[title] ??= { title, ...schema };
  return { $ref: `#/components/schemas/${title}`, ...(description !== undefined && { description }) };
}

/** Moves the refusals, which are the same on every route, into `components`. */
function nameRefusals(operation: Operation, components: Node): Operation {
  const responses = Object.entries(operation.responses).map(([status, response]) => {
    if (Number(status) < 400) return [status, response];
    const name = `Problem${status}`;
    components[name] = response;
    return [status, { $ref: `#/components/responses/${name}` }];
  });
  return { ...operation, responses: Object.fromEntries(responses) };
}

function mapValues<Value>(record: Record<string, Value>, change: (value: Value) => unknown): Node {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

function sorted(record: Node): Node {
  return Object.fromEntries(Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function finishDocument(document: { paths?: object; components?: object }): object {
  const { paths: routes, components, ...rest } = document;
  const [schemas, refusals]: Node[] = [{}, {}];
  const paths = mapValues(routes as Record<string, Record<string, Operation>>, (item) =>
    mapValues(item, (operation) => nameSchemas(nameRefusals(finishOperation(operation), refusals), schemas)),
  );
  const responses = nameSchemas(sorted(refusals), schemas);
  return { ...rest, paths, components: { ...components, responses, schemas: sorted(schemas) } };
}
