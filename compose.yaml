# Seacontour with its cache in Redis and its background jobs in Celery. See docs/deployment.md.
x-seacontour: &seacontour
  build: .
  restart: unless-stopped
  depends_on: [redis]
  volumes: [data:/data]
  environment:
    SEACONTOUR_REDIS_URL: redis://redis:6379/0

services:
  web:
    <<: *seacontour
    ports: ["127.0.0.1:8050:8050"]
  worker:
    <<: *seacontour
    command: [seacontour, worker]
    healthcheck: {disable: true}
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, "", --maxmemory, 2gb, --maxmemory-policy, volatile-lru]

volumes:
  data:
