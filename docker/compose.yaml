# Put POSTGRES_PASSWORD and any RAILCAST_ settings into docker/.env. See docs/operating.md.
name: railcast

x-railcast: &railcast
  build: { context: .., dockerfile: docker/Dockerfile }
  restart: unless-stopped
  init: true
  env_file: .env
  environment:
    DATABASE_URL: postgresql://railcast:${POSTGRES_PASSWORD:?Set it in docker/.env}@postgres/railcast
    REDIS_URL: redis://redis:6379/0
  volumes: ["data:/data"] # shared, so an FMU that is installed in one container serves all
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

services:
  web:
    <<: *railcast
    command: [railcast, serve, --web-only, --host, 0.0.0.0]
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *railcast
    command: [railcast, worker]
    deploy: { replicas: 2 }
    cpu_shares: 128 # an eighth of the others' weight, so that pages come first
  scheduler:
    <<: *railcast
    command: [railcast, scheduler]

  postgres:
    image: postgres:16
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: railcast
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck: { test: [CMD, pg_isready, --host, 127.0.0.1, --username, railcast], interval: 2s, retries: 60 }
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck: { test: [CMD, redis-cli, ping], interval: 2s, retries: 30 }

volumes:
  data:
  postgres:
