# API_TOKEN=... REDIS_PASSWORD=... POSTGRES_PASSWORD=... docker compose up --build --scale worker=3

x-settings: &settings
  REDIS_URL: redis://:${REDIS_PASSWORD:?Set REDIS_PASSWORD to letters and digits, as from openssl rand -hex 24}@redis:6379
  DATABASE_URL: postgres://calc:${POSTGRES_PASSWORD:-${REDIS_PASSWORD}}@postgres/calc
  API_TOKEN: ${API_TOKEN:?Set API_TOKEN to a long random text, as from openssl rand -hex 24}
  SHUTDOWN_SECONDS: "30"
  LOG_LEVEL: ${LOG_LEVEL:-info}
  MODELS_DIR: /app/models
  JOB_RETENTION_DAYS: ${JOB_RETENTION_DAYS:-}
  REDIS_DAYS_WITH_ARCHIVE: ${REDIS_DAYS_WITH_ARCHIVE:-}
  ARCHIVE_DAYS: ${ARCHIVE_DAYS:-}
  PROJECTION_DAYS: ${PROJECTION_DAYS:-}

x-service: &service
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Longer than SHUTDOWN_SECONDS, so that active jobs finish before Docker kills the process.
  stop_grace_period: 45s
  volumes:
    - ${MODELS_DIR:-./models}:/app/models:ro
  depends_on:
    redis:
      condition: service_healthy
    # Calculation goes on while the archive is down, so nothing waits for it to be healthy.
    postgres:
      condition: service_started

services:
  redis:
    image: redis:7.2
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD}
      - --appendonly
      - "yes"
      - --appendfsync
      - everysec
      - --save
      - ""
      - --maxmemory
      - ${REDIS_MAXMEMORY:-4gb}
      - --maxmemory-policy
      - noeviction
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    volumes:
      - redis-data:/data
    restart: unless-stopped
    stop_grace_period: 30s
    healthcheck:
      # redis-cli exits 0 on LOADING too.
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 5s
      timeout: 5s
      retries: 5
      start_period: 2m

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: calc
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-${REDIS_PASSWORD}}
      POSTGRES_DB: calc
    volumes:
      - postgres-data:/var/lib/postgresql/data
    ports:
      - "${POSTGRES_ADDRESS:-127.0.0.1:5432}:5432"
    # Docker's 64 MB is too little for parallel queries.
    shm_size: 256mb
    restart: unless-stopped
    stop_grace_period: 30s
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=calc"]
      interval: 5s
      timeout: 5s
      retries: 5
      start_period: 2m

  api:
    <<: *service
    command: [serve, --no-worker]
    environment: *settings
    ports:
      - "${PUBLISH_ADDRESS:-127.0.0.1:3000}:3000"
    healthcheck:
      test: ["CMD", "node", "-e", "fetch('http://127.0.0.1:3000/health').then((r) => process.exit(r.ok ? 0 : 1))"]
      interval: 15s
      timeout: 10s
      retries: 3
      start_period: 30s

  worker:
    <<: *service
    command: [worker]
    environment:
      <<: *settings
      WORKER_THREADS: ${WORKER_THREADS:-2}
    healthcheck:
      test: ["CMD", "calc-engine", "health"]
      interval: 30s
      timeout: 15s
      retries: 3
      start_period: 30s

volumes:
  redis-data:
  postgres-data:
