# CONTEST_API_KEY=$(openssl rand -hex 32) docker compose up --build --scale worker=4

x-contest: &contest
  build: .
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  # Workers, too, need the outer network: they deliver webhooks.
  networks: [default, data]
  init: true
  restart: unless-stopped
  # Longer than CONTEST_SHUTDOWN_SECONDS, so that running starts are checkpointed and handed over.
  stop_grace_period: 30s

x-settings: &settings
  DATABASE_URL: postgresql://contest:${POSTGRES_PASSWORD:-contest}@postgres:5432/contest
  REDIS_URL: redis://redis:6379
  CONTEST_LOG_LEVEL: ${CONTEST_LOG_LEVEL:-}
  CONTEST_WEBHOOK_ALLOW_PRIVATE: ${CONTEST_WEBHOOK_ALLOW_PRIVATE:-}

name: contest

services:
  api:
    environment:
      <<: *settings
      CONTEST_API_KEY: ${CONTEST_API_KEY:?Set CONTEST_API_KEY to a long random secret}
    ports:
      # For other machines, put a proxy with TLS in front: the key travels in a header.
      - '127.0.0.1:8080:8080'
    command: [contest, api, --host, 0.0.0.0, --port, '8080']
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]
      interval: 10s
      timeout: 5s
      start_period: 30s
    <<: *contest

  postgres:
    image: postgres:18.1-bookworm
    volumes:
      - postgres:/var/lib/postgresql
    environment:
      POSTGRES_USER: contest
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-contest}
      POSTGRES_INITDB_ARGS: --locale=C --encoding=UTF8
    networks: [data]
    command: [postgres, -c, max_connections=300]
    restart: unless-stopped
    healthcheck:
      # Over TCP, because the image's first start runs a temporary server on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, contest]
      interval: 2s
      retries: 30
    shm_size: 256mb

  redis:
    image: redis:7.4-bookworm
    volumes:
      - redis:/data
    networks: [data]
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

  worker:
    environment:
      <<: *settings
      CONTEST_THREADS: ${CONTEST_THREADS:-}
      # If a port is given, other containers can scrape it. It is not published.
      CONTEST_METRICS_PORT: ${CONTEST_METRICS_PORT:-}
      CONTEST_HOST: 0.0.0.0
    command: [contest, worker]
    <<: *contest

networks:
  data:
    internal: true

volumes:
  postgres:
  redis:
