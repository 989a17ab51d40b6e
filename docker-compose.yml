# A coordinator and three workers. docs/deployment.md explains the MPC_* settings.

x-image: &image
  build:
    context: .
    args:
      BASE: ${MPC_BASE_IMAGE:-debian:12-slim}
      PACKAGE: ${MPC_PACKAGE:-}
  environment: &environment
    MPC_COORDINATOR: ${MPC_COMPOSE_COORDINATORS:-coordinator:7070}
    MPC_TOKEN: ${MPC_TOKEN:-}

x-daemon: &daemon
  <<: *image
  restart: unless-stopped
  healthcheck:
    test: [CMD, curl, --fail, --silent, --noproxy, "*", "http://127.0.0.1:7080/healthz"]
    interval: 2s
    timeout: 2s
    retries: 15

# --insecure only lets a daemon start without a token. With MPC_TOKEN set, every call needs it.
x-coordinator: &coordinator
  <<: *daemon
  command: >-
    mpc-coordinator --listen 0.0.0.0:7070 --http-listen 0.0.0.0:7080 --data-dir /data --insecure
  environment:
    <<: *environment
    MPC_CATALOG: ${MPC_COMPOSE_CATALOG:-}
    PGPASSWORD: &password ${MPC_CATALOG_PASSWORD:-mpcmatch}

x-worker: &worker
  <<: *daemon
  command: >-
    mpc-worker --listen 0.0.0.0:7071 --http-listen 127.0.0.1:7080 --data-dir /data --insecure
    --memory-limit ${MPC_WORKER_MEMORY:-2GiB}
  depends_on:
    coordinator: {condition: service_healthy}

services:
  coordinator:
    <<: *coordinator
    hostname: coordinator
    ports: ["127.0.0.1:${MPC_PORT:-7070}:7070", "127.0.0.1:${MPC_HTTP_PORT:-7080}:7080"]
    volumes: ["coordinator:/data"]
  worker1:
    <<: *worker
    volumes: ["worker1:/data"]
  worker2:
    <<: *worker
    volumes: ["worker2:/data"]
  worker3:
    <<: *worker
    volumes: ["worker3:/data"]

  # docker compose --env-file deploy/compose/standby.env up --detach
  standby:
    <<: *coordinator
    profiles: [standby]
    hostname: standby
    # With the profile alone, it would lead a cluster of its own.
    entrypoint:
      - sh
      - -c
      - ': "$${MPC_CATALOG:?give --env-file deploy/compose/standby.env}"; exec "$$@"'
      - standby
    ports:
      - "127.0.0.1:${MPC_STANDBY_PORT:-7072}:7070"
      - "127.0.0.1:${MPC_STANDBY_HTTP_PORT:-7082}:7080"
    volumes: ["standby:/data"]
  postgres:
    profiles: [standby]
    build:
      context: deploy/compose
      args:
        BASE: ${MPC_BASE_IMAGE:-debian:12-slim}
    environment:
      PGPASSWORD: *password
    restart: unless-stopped
    volumes: ["postgres:/data"]

  # docker compose run --rm mpcctl status
  mpcctl:
    <<: *image
    profiles: [tools]
    entrypoint: [mpcctl]
    command: [--help]
    working_dir: /files
    volumes: ["${MPC_FILES:-.}:/files:ro"]

volumes:
  coordinator:
  worker1:
  worker2:
  worker3:
  standby:
  postgres:
