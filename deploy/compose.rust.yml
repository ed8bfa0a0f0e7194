# An overlay: the Rust operator plays gamma.
services:
  gamma:
    image: skyband-operator-rust
    pull_policy: build
    build:
      context: .
      dockerfile: deploy/Dockerfile.rust
      network: ${SKYBAND_BUILD_NETWORK:-default}
      args:
        RUST_IMAGE: ${SKYBAND_RUST_IMAGE:-rust:1-slim-bookworm}
