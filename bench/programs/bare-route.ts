// A Fastify route that does one Redis read and nothing else: the most that status polling could reach.
import Fastify from 'fastify';
import { Redis } from 'ioredis';

const redis = new Redis(process.env.REDIS_URL as string);
await redis.set('bare:status', process.argv[2]);
const app = Fastify();
app.get('/', async (_, reply) => reply.type('application/json').send(await redis.get('bare:status')));
console.log(await app.listen({ host: '127.0.0.1', port: 0 }));
