# Every Python service. Build it from the repository's root; it needs no BuildKit.
ARG BASE_IMAGE=python:3.11-slim

# The last stage never sees pip's settings, so that a password among them stays out of the image.
FROM ${BASE_IMAGE} AS dependencies
ARG PIP_INDEX_URL
ARG PIP_EXTRA_INDEX_URL
ARG PIP_TRUSTED_HOST
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_DEFAULT_TIMEOUT=120
WORKDIR /source
COPY pyproject.toml constraints.txt ./
# An empty package stands in for ours, so that a change to the source downloads nothing again.
RUN python -m venv /opt/skyband \
    && mkdir -p common/skyband services/skyband_services && touch README.md \
    && echo '__version__ = "0"' >common/skyband/__init__.py \
    && /opt/skyband/bin/pip install --quiet -c constraints.txt . \
    && /opt/skyband/bin/pip uninstall --quiet --yes skyband \
    && /opt/skyband/bin/pip install --quiet --ignore-installed --target /opt/build hatchling

FROM dependencies AS extras
ARG PIP_INDEX_URL
ARG PIP_EXTRA_INDEX_URL
ARG PIP_TRUSTED_HOST
ARG EXTRAS=
RUN mkdir /extras && if [ -n "$EXTRAS" ]; then \
        /opt/skyband/bin/pip install --quiet --no-warn-script-location --prefix /extras \
            -c constraints.txt ".[$EXTRAS]" \
        && rm -r /extras/bin/skyband /extras/lib/*/site-packages/skyband*; \
    fi

FROM dependencies AS package
COPY common common
COPY services/skyband_services services/skyband_services
RUN PYTHONPATH=/opt/build python -m hatchling build --target wheel --directory /wheel

FROM ${BASE_IMAGE}
# A new volume takes its owner from the folder that it is first mounted on, so each of the oracle's
# is made here, with a seat for as many operators as a scenario may have.
RUN useradd --uid 10001 --create-home skyband \
    && install -d -o skyband -g skyband /data /var/cache/skyband /credentials /credentials/hap-ac \
        /credentials/gateway /credentials/seats $(seq -f /credentials/seats/%g 64)
COPY --from=dependencies /opt/skyband /opt/skyband
COPY --from=package /wheel /wheel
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
# Last, so that images with and without extras share all that is above.
COPY --from=extras /extras /opt/skyband
