# Every Python service. Build it from the repository's root; it needs no BuildKit.
# It has few steps, the light ones first, since on some storage drivers each step reads every file.
ARG BASE_IMAGE=python:3.11-slim
FROM ${BASE_IMAGE}
ENV PATH=/opt/skyband/bin:$PATH NUMBA_CACHE_DIR=/var/cache/skyband SKYBAND_HEALTH_FILE=/tmp/healthy \
    PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_DEFAULT_TIMEOUT=120
# Each check starts a process in the container, and frequent ones would take time from the slots.
HEALTHCHECK --interval=15s --timeout=5s --start-period=120s --retries=2 \
    CMD test -n "$(find "$SKYBAND_HEALTH_FILE" -newermt '10 seconds ago')"
# Compose gives operators no command, so that any other image can take this one's place.
CMD ["skyband", "serve", "operator"]
ARG PIP_INDEX_URL

COPY pyproject.toml constraints.txt deploy/slim.py /source/
# A new volume takes its owner from the folder that it is first mounted on, so each of the oracle's
# is made here, with a seat for as many operators as a scenario may have.
# An empty package stands in for ours, so that a change to the source installs no other again.
RUN export PYTHONDONTWRITEBYTECODE=1 && useradd --uid 10001 --create-home skyband \
    && install -d -o skyband -g skyband /data /credentials /credentials/hap-ac \
        /credentials/gateway /credentials/seats $(seq -f /credentials/seats/%g 64) \
    && python -m venv /opt/skyband && cd /source \
    && mkdir -p common/skyband services/skyband_services proto/skyband/v1 && touch README.md \
    && echo '__version__ = "0"' >common/skyband/version.py \
    && pip uninstall --quiet --yes setuptools \
    && pip install --quiet --no-compile -c constraints.txt . && python slim.py

COPY . /source/
# What is imported here is all that gets byte code. Numba reads only a cache that it can write to.
RUN PYTHONDONTWRITEBYTECODE=1 pip install --quiet --no-compile -c /source/constraints.txt /source \
    && python -m skyband.warm_up && chown -R skyband "$NUMBA_CACHE_DIR" \
    && for role in oracle hap_ac operator gateway; do \
        python -c "import skyband_services.cli.main, skyband_services.$role.service" || exit; \
    done
# Last, so that images with other extras share the compiled kernels.
ARG EXTRAS=
RUN test -z "$EXTRAS" \
    || pip install --quiet --no-compile -c /source/constraints.txt "skyband[$EXTRAS]"
USER 10001
