// What @fastify/swagger cannot say from route schemas alone. Routes ask for it with the `x-` keys below.

declare module 'fastify' {
  interface FastifySchema {
    /** The whole `requestBody` of a route that reads its body itself. */
    'x-request-body'?: object;
    /** Examples of the JSON body. */
    'x-examples'?: object;
    /** The query parameters to list, where all of them would bury the body. */
    'x-listed-query'?: string[];
  }
}

type Node = Record<string, unknown>;

interface Operation {
  parameters?: { in: string; name: string }[];
  requestBody?: { required: boolean; content: Record<string, { schema: Node; examples?: object }> };
  'x-request-body'?: Operation['requestBody'];
  'x-examples'?: object;
  'x-listed-query'?: string[];
}

function finishOperation(operation: Operation): Operation {
  const { 'x-request-body': own, 'x-examples': examples, 'x-listed-query': listed, ...rest } = operation;
  const parameters = rest.parameters?.filter((one) => !listed || one.in !== 'query' || listed.includes(one.name));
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

export function finishDocument<Document extends { paths?: object; components?: object }>(document: Document): Document {
  const schemas: Node = {};
  const paths = Object.entries(document.paths ?? {}).map(([path, item]: [string, Record<string, Operation>]) => [
    path,
    nameSchemas(
      Object.fromEntries(Object.entries(item).map(([method, operation]) => [method, finishOperation(operation)])),
      schemas,
    ),
  ]);
  const sorted = Object.fromEntries(Object.entries(schemas).sort(([a], [b]) => (a < b ? -1 : 1)));
  return { ...document, paths: Object.fromEntries(paths), components: { ...document.components, schemas: sorted } };
}
