name: hra

x-hardened: &hardened
  read_only: true
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: { max-size: 20m, max-file: "5" }

services:
  service:
    <<: *hardened
    build: ..
    environment:
      HRA_API_KEYS: ${HRA_API_KEYS:-}
      HRA_CORS_ORIGINS: ${HRA_CORS_ORIGINS:-}
      HRA_DEADLINE_SECONDS: ${HRA_DEADLINE_SECONDS:-}
      HRA_MAX_BODY_BYTES: ${HRA_MAX_BODY_BYTES:-}
      HRA_QUEUE_SIZE: ${HRA_QUEUE_SIZE:-}
      HRA_ROOT_PATH: ${HRA_ROOT_PATH:-}
      HRA_WORKERS: ${HRA_WORKERS:-}
      HRA_WORKER_MEMORY_MB: ${HRA_WORKER_MEMORY_MB:-}
    # These two suit the default settings. docs/deployment.md says how they follow from others.
    stop_grace_period: ${STOP_SECONDS:-70}s
    deploy:
      replicas: ${REPLICAS:-2}
      resources:
        limits: { cpus: "${CPUS:-2}", memory: "${MEMORY_MB:-8192}m", pids: 256 }

  proxy:
    <<: *hardened
    image: nginxinc/nginx-unprivileged:1.28.0-alpine
    depends_on:
      service: { condition: service_healthy }
    ports:
      - "${PUBLISH:-127.0.0.1:8000}:8080"
    volumes:
      - ./nginx.conf:/etc/nginx/nginx.conf:ro
    # No body and no answer is written here.
    tmpfs: ["/tmp:size=1m"]
    stop_grace_period: ${STOP_SECONDS:-70}s
    deploy:
      resources:
        limits: { cpus: "1", memory: 512m, pids: 64 }
