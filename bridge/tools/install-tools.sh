#!/bin/sh
# Installs whichever of the named programs are missing, from the system's packages.
set -eu

missing=
for tool in "$@"; do
  command -v "$tool" >/dev/null 2>&1 || missing="$missing $tool"
done
[ -n "$missing" ] || exit 0

if ! command -v apt-get >/dev/null 2>&1; then
  echo "Install these with your system's package manager, then run make again:$missing" >&2
  echo "comseg needs Icarus Verilog 11 or later, Verilator 5 or later, and a C++17 compiler." >&2
  exit 1
fi

as_root=
if [ "$(id -u)" -ne 0 ]; then
  if ! command -v sudo >/dev/null 2>&1; then
    echo "As root, run: apt-get install$missing" >&2
    exit 1
  fi
  as_root=sudo
fi

echo "Installing$missing"
$as_root apt-get update -qq
# Each program has a package of its own name, so the list is split into words on purpose.
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
