# Written by `skyband compose`. Skyband's docs/containers.md lists the variables.
x-service: &service
  image: skyband
  pull_policy: never  # the oracle builds it for all, so that no two builds race
  restart: unless-stopped
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: {driver: json-file, options: {max-size: 10m, max-file: "2"}}

x-operator: &operator
  <<: *service
  networks: [operators]
  depends_on: [oracle]

x-variables: &variables
  SKYBAND_LOG_LEVEL:
  # A host's choice of OpenBLAS kernels decides the last digits, so its containers follow it.
  OPENBLAS_CORETYPE:
  OPENBLAS_L2_SIZE:

x-operator-variables: &operator-variables
  <<: *variables
  SKYBAND_ORACLE: oracle:50051
  SKYBAND_HAP_AC: hap-ac:50052
  SKYBAND_TOKEN_FILE: /run/skyband/token
  SKYBAND_STAND_IN: "1"  # or, once restarted, ours would take a seat back from a user's operator

services:
  oracle:
    <<: *service
    pull_policy: build
    build:
      context: "."
      dockerfile: deploy/Dockerfile
      network: ${SKYBAND_BUILD_NETWORK:-default}
      args:
        BASE_IMAGE: ${SKYBAND_BASE_IMAGE:-python:3.11-slim}
        EXTRAS: ${SKYBAND_EXTRAS:-}
        PIP_INDEX_URL: ${SKYBAND_PIP_INDEX:-}
    command: skyband serve oracle --listen 0.0.0.0:50051
    environment:
      <<: *variables
      SKYBAND_SCENARIO:
      SKYBAND_SET:
      SKYBAND_DATA: /data
      SKYBAND_CREDENTIALS: /credentials
      SKYBAND_SEATS: "alpha,beta,gamma"
      SKYBAND_MAX_STORE_GB:
    networks: [control, operators]
    volumes:
      - store:/data
      - hap-ac-credentials:/credentials/hap-ac
      - gateway-credentials:/credentials/gateway
      - alpha-credentials:/credentials/seats/1
      - beta-credentials:/credentials/seats/2
      - gamma-credentials:/credentials/seats/3

  hap-ac:
    <<: *service
    command: skyband serve hap-ac --listen 0.0.0.0:50052
    environment:
      <<: *variables
      SKYBAND_ORACLE: oracle:50051
      SKYBAND_CREDENTIALS: /run/skyband
      SKYBAND_JOIN_WAIT_S:
      SKYBAND_KEEP_SEAT_S:
    networks: [control, operators]
    volumes: ["hap-ac-credentials:/run/skyband:ro"]
    # So it is stopped first, and records no slot with the operators gone.
    depends_on: ["oracle", "alpha", "beta", "gamma"]

  gateway:
    <<: *service
    command: skyband serve gateway --listen 0.0.0.0:8000
    environment:
      <<: *variables
      SKYBAND_ORACLE: oracle:50051
      SKYBAND_HAP_AC: hap-ac:50052
      SKYBAND_CREDENTIALS: /run/skyband
      SKYBAND_PUBLISHED_ON: ${SKYBAND_HOST:-127.0.0.1}
    ports: ["${SKYBAND_HOST:-127.0.0.1}:${SKYBAND_PORT:-8000}:8000"]
    cpu_shares: 172  # of the usual 1024: on a busy host, the slots come first
    networks: [control]
    volumes: ["gateway-credentials:/run/skyband:ro"]
    depends_on: [oracle]

  alpha:
    <<: *operator
    image: ${SKYBAND_ALPHA_IMAGE:-skyband}
    environment: {<<: *operator-variables, SKYBAND_OPERATOR: "alpha"}
    volumes: ["alpha-credentials:/run/skyband:ro"]

  beta:
    <<: *operator
    image: ${SKYBAND_BETA_IMAGE:-skyband}
    environment: {<<: *operator-variables, SKYBAND_OPERATOR: "beta"}
    volumes: ["beta-credentials:/run/skyband:ro"]

  gamma:
    <<: *operator
    image: ${SKYBAND_GAMMA_IMAGE:-skyband}
    environment: {<<: *operator-variables, SKYBAND_OPERATOR: "gamma"}
    volumes: ["gamma-credentials:/run/skyband:ro"]

networks:
  control:
  operators:
    internal: true  # no route to the gateway, or to any other host

volumes:
  store:
  hap-ac-credentials:
  gateway-credentials:
  alpha-credentials:
  beta-credentials:
  gamma-credentials:
