#!/usr/bin/env bash
# Make skyband-offline-python or skyband-offline-rust, which stand in for the official images where
# none can be pulled. It needs mmdebstrap, and Debian's packages.
set -euo pipefail

case "${1:-}" in
  python) packages=python3,python3-venv,python-is-python3 ;;
  rust) packages=cargo-web,gcc,libc6-dev ;; # the plain cargo is too old
  *)
    echo "usage: $0 python|rust" >&2
    exit 2
    ;;
esac
image=skyband-offline-$1
if docker image inspect "$image" >/dev/null 2>&1; then
  exit
fi
if ! command -v mmdebstrap >/dev/null; then
  echo "error: with no image registry, the base image is made by mmdebstrap: install it" >&2
  exit 1
fi

# A network with no registry often has its own certificate authority, which builds must trust too.
trusted=/etc/ssl/certs/ca-certificates.crt
archive=$(mktemp --suffix=.tar)
trap 'rm -f "$archive"' EXIT
echo "Making $image from Debian's packages. This is done once."
mmdebstrap --quiet --variant=minbase \
  --include="$packages,ca-certificates" \
  --dpkgopt=force-unsafe-io \
  --customize-hook='rm -rf "$1/usr/share/doc" "$1/usr/share/locale" "$1/usr/share/man"' \
  --customize-hook="upload ${PIP_CERT:-$trusted} $trusted" \
  bookworm "$archive"
docker import --change "ENV PIP_CERT=$trusted CARGO_HTTP_CAINFO=$trusted" \
  --change "ENV PATH=/usr/local/bin:/usr/local/sbin:/usr/sbin:/usr/bin:/sbin:/bin" \
  "$archive" "$image"
