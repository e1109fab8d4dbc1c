import { describe, expect, test } from 'vitest';
import { findBreaks } from '../support/openapi-breaks.js';

function document() {
  const request = {
    type: 'object',
    required: ['target'],
    properties: {
      target: { anyOf: [{ type: 'string' }, { type: 'array', items: { type: 'number' } }] },
      effort: { type: 'string', enum: ['low', 'high'], default: 'low' },
      beams: { type: 'integer', minimum: 1, maximum: 8 },
      edge: { type: 'array', prefixItems: [{ type: 'number' }, { type: 'number' }] },
    },
  };
  const reply = {
    type: 'object',
    required: ['id'],
    properties: { id: { type: 'string' }, status: { enum: ['queued', 'done'] } },
  };
  const post = {
    operationId: 'submit',
    parameters: [{ in: 'query', name: 'wait', schema: { type: 'number', maximum: 60 } }],
    requestBody: { content: { 'application/json': { schema: request } } },
    responses: {
      202: {
        headers: { Location: { schema: { type: 'string' } } },
        content: { 'application/json': { schema: { $ref: '#/components/schemas/Job' } } },
      },
      404: { description: 'None' },
    },
  };
  const whole = { paths: { '/jobs': { post } }, components: { schemas: { Job: reply } } };
  return { whole, post, request, fields: request.properties, reply };
}

function breaksAfter(change) {
  const changed = document();
  change(changed);
  return findBreaks(document().whole, changed.whole);
}

const set = Object.assign;

describe('the compatibility check', () => {
  test.each([
    ['POST /jobs: is gone', (d) => delete d.whole.paths['/jobs']],
    ['POST /jobs: operationId changed', (d) => set(d.post, { operationId: 'create' })],
    ['POST /jobs: security is stricter', (d) => set(d.whole, { security: [{ key: [] }] })],
    ['POST /jobs query wait: is gone', (d) => d.post.parameters.pop()],
    ['POST /jobs query wait: is now required', (d) => set(d.post.parameters[0], { required: true })],
    ['POST /jobs query wait: maximum is stricter', (d) => set(d.post.parameters[0].schema, { maximum: 30 })],
    ['POST /jobs query wait: lost the type number', (d) => set(d.post.parameters[0].schema, { type: 'integer' })],
    ['POST /jobs body: is now required', (d) => set(d.post.requestBody, { required: true })],
    ['POST /jobs body: lost application/json', (d) => set(d.post.requestBody, { content: {} })],
    ['POST /jobs body.beams: is gone', (d) => delete d.fields.beams],
    ['POST /jobs body.beams: is now required', (d) => d.request.required.push('beams')],
    ['POST /jobs body.beams: minimum is stricter', (d) => set(d.fields.beams, { minimum: 2 })],
    ['POST /jobs body.effort: lost the value "high"', (d) => d.fields.effort.enum.pop()],
    ['POST /jobs body.effort: the default changed', (d) => set(d.fields.effort, { default: 'high' })],
    ['POST /jobs body.target: lost the type array', (d) => d.fields.target.anyOf.pop()],
    ['POST /jobs body.target: pattern changed', (d) => set(d.fields.target.anyOf[0], { pattern: '^a' })],
    ['POST /jobs body.target: lost the type string', (d) => set(d.fields.target.anyOf[0], { enum: ['a'] })],
    ['POST /jobs body.target[]: maximum is stricter', (d) => set(d.fields.target.anyOf[1].items, { maximum: 1 })],
    ['POST /jobs body.edge[1]: lost the type number', (d) => set(d.fields.edge.prefixItems[1], { type: 'string' })],
    ['POST /jobs body[]: lost the type any', (d) => set(d.request, { additionalProperties: false })],
    ['POST /jobs 404: is gone', (d) => delete d.post.responses[404]],
    ['POST /jobs 202: lost the header Location', (d) => delete d.post.responses[202].headers],
    ['POST /jobs 202.status: is gone', (d) => delete d.reply.properties.status],
    ['POST /jobs 202.status: lost the value "done"', (d) => d.reply.properties.status.enum.pop()],
    ['POST /jobs 202.id: is no longer required', (d) => d.reply.required.pop()],
    ['POST /jobs 202.id: may now have the type null', (d) => set(d.reply.properties.id, { type: ['string', 'null'] })],
  ])('reports %s', (message, change) => {
    expect(breaksAfter(change)).toEqual([message]);
  });

  test('reports a renamed schema, which generated clients know by name', () => {
    const rename = (d) => {
      d.whole.components.schemas = { Work: d.reply };
      d.post.responses[202].content['application/json'].schema.$ref = '#/components/schemas/Work';
    };
    expect(breaksAfter(rename)).toEqual(['schema Job: is gone']);
  });

  test.each([
    ['a route', (d) => set(d.whole.paths, { '/more': { get: {} } })],
    ['an optional parameter', (d) => d.post.parameters.push({ in: 'query', name: 'x', schema: {} })],
    ['an optional field', (d) => set(d.fields, { seed: { type: 'integer' } })],
    ['a wider range and type', (d) => set(d.fields.beams, { type: 'number', minimum: 0, maximum: 9 })],
    ['an alternative', (d) => d.fields.target.anyOf.unshift({ type: 'object' })],
    ['a value in a request', (d) => d.fields.effort.enum.push('max')],
    ['a value in a reply', (d) => d.reply.properties.status.enum.push('paused')],
    ['a field in a reply', (d) => d.reply.required.push('name') && set(d.reply.properties, { name: {} })],
    ['a description', (d) => set(d.fields.beams, { description: 'Nodes at once.' })],
  ])('lets the document gain %s', (_, change) => {
    expect(breaksAfter(change)).toEqual([]);
  });
});
