# Every Python service. Build it from the repository's root; it needs no BuildKit.
ARG BASE_IMAGE=python:3.11-slim

# pip's settings are known to this stage only, so that a password among them stays out of the image.
FROM ${BASE_IMAGE} AS downloads
ARG PIP_INDEX_URL
ARG PIP_EXTRA_INDEX_URL
ARG PIP_TRUSTED_HOST
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_DEFAULT_TIMEOUT=120
RUN python -m venv /opt/skyband && python -m venv /opt/build \
    && /opt/build/bin/pip install --quiet hatchling
WORKDIR /source
COPY pyproject.toml constraints.txt ./
ARG EXTRAS=
# An empty package stands in for ours, so that a change to the source downloads nothing again.
RUN mkdir -p common/skyband services/skyband_services && touch README.md \
    && echo '__version__ = "0"' >common/skyband/__init__.py \
    && /opt/skyband/bin/pip install --quiet -c constraints.txt ".${EXTRAS:+[$EXTRAS]}" \
    && /opt/skyband/bin/pip uninstall --quiet --yes skyband
COPY common common
COPY services/skyband_services services/skyband_services
RUN /opt/build/bin/hatchling build --target wheel --directory /wheel

FROM ${BASE_IMAGE}
# A new volume takes its owner from the folder that it is first mounted on, so each of the oracle's
# is made here, with a seat for as many operators as a scenario may have.
RUN useradd --uid 10001 --create-home skyband \
    && install -d -o skyband -g skyband /data /var/cache/skyband /credentials /credentials/hap-ac \
        /credentials/gateway /credentials/seats $(seq -f /credentials/seats/%g 64)
COPY --from=downloads /opt/skyband /opt/skyband
COPY --from=downloads /wheel /wheel
# Numba reads its cache only from a folder that it can also write to.
ENV PATH=/opt/skyband/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/skyband \
    SKYBAND_HEALTH_FILE=/tmp/healthy
RUN pip install --quiet --no-cache-dir --no-deps --no-index /wheel/*.whl
USER 10001
WORKDIR /home/skyband
RUN python -m skyband.warm_up
HEALTHCHECK --interval=5s --timeout=5s --start-period=120s --retries=2 \
    CMD test -n "$(find "$SKYBAND_HEALTH_FILE" -newermt '10 seconds ago')"
# Compose gives operators no command, so that any other image can take this one's place.
CMD ["skyband", "serve", "operator"]
