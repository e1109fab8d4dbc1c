export interface Address {
  host: string;
  port: number;
}

export interface Login {
  username?: string;
  password?: string;
}

interface DirectUrl {
  kind: 'direct';
  tls: boolean;
  host: string;
}

export interface SentinelUrl {
  kind: 'sentinel';
  tls: boolean;
  sentinels: Address[];
  primary: string;
  database: number;
  login: Login;
  /** Given only when the sentinels' differs from the primary's. */
  sentinelLogin: Login | undefined;
}

const SENTINEL_PORT = 26_379;

/** `URL` cannot hold a list of hosts. */
const SENTINEL_FORM = /^redis(s?)\+sentinel:\/\/(?:([^/?#]*)@)?([^/?#@]+)\/([^/?#]+)(?:\/(\d*))?(?:\?([^#]*))?$/;

function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '');
}

function readDirect(text: string): DirectUrl | undefined {
  const url = new URL(text);
  decodeURIComponent(url.username + url.password);
  const hasDatabase = /^(\/\d*)?$/.test(url.pathname) && url.searchParams.getAll('db').every((db) => /^\d*$/.test(db));
  if (!/^rediss?:\/\//.test(text) || url.hostname === '' || !hasDatabase || url.hash !== '') return undefined;
  return { kind: 'direct', tls: url.protocol === 'rediss:', host: hostOf(url) };
}

function readLogin(text: string): Login {
  const [username, ...password] = text.split(':').map(decodeURIComponent);
  return { username: username || undefined, password: password.join(':') || undefined };
}

function readSentinel([, secure, login = '', hosts, primary, database, query]: string[]): SentinelUrl | undefined {
  const sentinels = hosts.split(',').map((entry) => {
    const url = new URL(`redis://${entry.trim()}`);
    return { host: hostOf(url), port: Number(url.port || SENTINEL_PORT) };
  });
  // A plus in a password is a plus, as it is before the @.
  const parameters = new URLSearchParams(query?.replaceAll('+', '%2B'));
  const { sentinelUsername: username, sentinelPassword: password, ...unknown } = Object.fromEntries(parameters);
  if (Object.keys(unknown).length > 0 || sentinels.some(({ host, port }) => !host || !port)) return undefined;
  return {
    kind: 'sentinel',
    tls: secure === 's',
    sentinels,
    primary: decodeURIComponent(primary),
    database: Number(database ?? 0),
    login: readLogin(login),
    sentinelLogin: parameters.size > 0 ? { username, password } : undefined,
  };
}

/** Undefined unless the text has one of the forms that docs/operations.md gives for `REDIS_URL`. */
export function readRedisUrl(text: string): DirectUrl | SentinelUrl | undefined {
  try {
    const parts = SENTINEL_FORM.exec(text);
    return parts ? readSentinel(parts) : readDirect(text);
  } catch {
    return undefined;
  }
}
