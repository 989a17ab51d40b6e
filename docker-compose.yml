# A coordinator and three workers. docs/deployment.md explains the MPC_* settings.

x-image: &image
  build:
    context: .
    args:
      BASE: ${MPC_BASE_IMAGE:-debian:12-slim}
      PACKAGE: ${MPC_PACKAGE:-}
  environment:
    MPC_COORDINATOR: coordinator:7070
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
x-worker: &worker
  <<: *daemon
  command: >-
    mpc-worker --listen 0.0.0.0:7071 --http-listen 127.0.0.1:7080 --data-dir /data --insecure
    --memory-limit ${MPC_WORKER_MEMORY:-2GiB}
  depends_on:
    coordinator: {condition: service_healthy}

services:
  coordinator:
    <<: *daemon
    command: >-
      mpc-coordinator --listen 0.0.0.0:7070 --http-listen 0.0.0.0:7080 --data-dir /data --insecure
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
