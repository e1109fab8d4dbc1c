# docker compose up --scale worker=N
# A variable without a value here is passed on from your shell or .env file; docs/operations.md describes them.

x-service: &service
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  depends_on:
    redis:
      condition: service_healthy

x-settings: &settings
  REDIS_URL: redis://redis:6379
  QUEUE_PREFIX:
  RETENTION_DAYS:
  PLUGINS:
  LOG_LEVEL:

services:
  redis:
    image: redis:7.4-alpine
    command: [redis-server, --appendonly, 'yes', --appendfsync, always, --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes:
      - redis-data:/data
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      timeout: 2s
      retries: 60

  api:
    <<: *service
    build:
      context: .
      target: api
    environment:
      <<: *settings
      HOST: 0.0.0.0
      API_KEYS:
      REQUESTS_PER_SECOND:
      MAX_UNFINISHED:
    # Set API_KEYS before you publish it beyond loopback.
    ports:
      - 127.0.0.1:${PORT:-3000}:3000

  worker:
    <<: *service
    build:
      context: .
      target: worker
    environment:
      <<: *settings
      THREADS:
      LOCK_SECONDS:
      CHECKPOINT_SECONDS:
      SLICE_SECONDS:

volumes:
  redis-data:
