# Written by `skyband compose`. Skyband's docs/containers.md lists the variables.
# An overlay: mutual TLS for gRPC, and the two gRPC ports opened to operators on other hosts.
services:
  oracle:
    environment: {SKYBAND_TLS: "1"}
    ports: ["${SKYBAND_GRPC_HOST:-0.0.0.0}:${SKYBAND_ORACLE_PORT:-50051}:50051"]
  hap-ac:
    environment: {SKYBAND_TLS: "1"}
    ports: ["${SKYBAND_GRPC_HOST:-0.0.0.0}:${SKYBAND_HAP_AC_PORT:-50052}:50052"]
  gateway:
    environment: {SKYBAND_TLS: "1"}
  alpha:
    environment: {SKYBAND_TLS_DIR: /run/skyband}
  beta:
    environment: {SKYBAND_TLS_DIR: /run/skyband}
  gamma:
    environment: {SKYBAND_TLS_DIR: /run/skyband}
