# Two nodes that share a block log: one sequences, and the other takes over if it stops. See docs/operating.md.
#   POSTGRES_PASSWORD=... ANTENNA_CONFIG=/folder/with/node.yaml docker compose -f scripts/docker/compose.yaml up --build
name: antenna

x-node: &node
  build: { context: ../.., dockerfile: scripts/docker/Dockerfile }
  command: [node, --config, /config/node.yaml]
  environment:
    ANTENNA_POSTGRES_URL: postgres://antenna:${POSTGRES_PASSWORD:?give letters and digits}@postgres/antenna
  depends_on:
    postgres: { condition: service_healthy }
  restart: unless-stopped

x-config: &config ${ANTENNA_CONFIG:?give the folder that holds node.yaml}:/config:ro

services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: antenna
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: [log:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, antenna]
      interval: 2s
      retries: 30
    restart: unless-stopped

  first:
    <<: *node
    ports: ['127.0.0.1:8545:8545']
    volumes: [first:/data, *config]

  second:
    <<: *node
    ports: ['127.0.0.1:8547:8545']
    volumes: [second:/data, *config]

volumes:
  log:
  first:
  second:
