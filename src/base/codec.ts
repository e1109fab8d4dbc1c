// Plain data as JSON text. What JSON lacks becomes {"$": kind, "v": payload}; an object with a key that could be taken
// for that, or for a prototype, is stored as its entries. Typed arrays are their little-endian bytes in base 64.

const TYPED_ARRAYS = new Map<string, new (buffer: ArrayBuffer) => ArrayBufferView>(
  [Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array, Uint16Array, Int8Array, Uint8Array].map((type) => [
    type.name,
    type,
  ]),
);

function packView(view: ArrayBufferView): unknown {
  const kind = view instanceof Uint8Array ? 'Uint8Array' : view.constructor.name;
  if (!TYPED_ARRAYS.has(kind)) throw new TypeError(`A ${kind} is not plain data and cannot be saved.`);
  return { $: kind, v: Buffer.from(view.buffer, view.byteOffset, view.byteLength).toString('base64') };
}

function packObject(value: Record<string, unknown>): unknown {
  if (Object.prototype.toString.call(value) !== '[object Object]') {
    throw new TypeError(`A ${value.constructor.name} is not plain data and cannot be saved.`);
  }
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  if (keys.includes('$') || keys.includes('__proto__')) {
    return { $: 'entries', v: keys.map((key) => [key, pack(value[key])]) };
  }
  // JSON.stringify would call a class's toJSON.
  let packed = Object.getPrototypeOf(value) === Object.prototype ? value : { ...value };
  for (const key of keys) {
    const entry = pack(value[key]);
    if (entry === value[key]) continue;
    if (packed === value) packed = { ...value };
    packed[key] = entry;
  }
  return packed;
}

function packArray(values: unknown[]): unknown[] {
  let packed = values;
  for (let i = 0; i < values.length; i++) {
    const entry = pack(values[i]);
    if (entry === values[i]) continue;
    if (packed === values) packed = values.slice();
    packed[i] = entry;
  }
  return packed;
}

/** Only what has to change is copied: a second copy of a long circuit would double the memory that saving it takes. */
function pack(value: unknown): unknown {
  switch (typeof value) {
    case 'number':
      if (Object.is(value, -0)) return { $: 'number', v: '-0' };
      return Number.isFinite(value) ? value : { $: 'number', v: String(value) };
    case 'string':
    case 'boolean':
      return value;
    case 'undefined':
      return { $: 'undefined' };
    case 'object':
      if (value === null) return null;
      if (Array.isArray(value)) return packArray(value);
      return ArrayBuffer.isView(value) ? packView(value) : packObject(value as Record<string, unknown>);
    default:
      throw new TypeError(`A ${typeof value} is not plain data and cannot be saved.`);
  }
}

function unpackTagged(kind: unknown, payload: unknown): unknown {
  if (kind === 'number') return Number(payload);
  if (kind === 'undefined') return undefined;
  if (kind === 'entries') {
    return Object.fromEntries((payload as [string, unknown][]).map(([key, entry]) => [key, unpack(entry)]));
  }
  const View = TYPED_ARRAYS.get(String(kind));
  if (!View || typeof payload !== 'string') throw new SyntaxError(`Saved data holds an unknown kind, ${kind}.`);
  // A Buffer may share its memory and start at any offset, so the bytes are copied.
  return new View(new Uint8Array(Buffer.from(payload, 'base64')).buffer);
}

/** Works in place, on what JSON.parse has just made. */
function unpack(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) if (typeof value[i] === 'object') value[i] = unpack(value[i]);
    return value;
  }
  const record = value as Record<string, unknown>;
  if (Object.hasOwn(record, '$')) return unpackTagged(record.$, record.v);
  for (const key of Object.keys(record)) if (typeof record[key] === 'object') record[key] = unpack(record[key]);
  return record;
}

/** JSON that keeps typed arrays, infinities, NaN and -0. Properties that are `undefined` are left out. */
export function encode(value: unknown): string {
  return JSON.stringify(pack(value));
}

/** The inverse of `encode`. It throws on damaged text; the type is the caller's claim. */
export function decode<Value = unknown>(text: string): Value {
  return unpack(JSON.parse(text)) as Value;
}
