#!/bin/sh
# Runs the tests in short-set on the simulators of newer Debian releases, each installed in a folder of its own.
#   run.sh FOLDER "RELEASE..." [TEST...]
set -eu

PACKAGES="g++ make iverilog verilator ghdl-mcode ghdl"
project=$(cd "$(dirname "$0")/../.." && pwd -P)

# Prints the value of one of apt's settings, or nothing.
apt_setting() {
  apt-config dump --format '%v' --no-empty "$1" | head -n 1
}

# The mirror from which this system takes Debian, unless MIRROR names another.
find_mirror() {
  # shellcheck disable=SC2016
  mirror=${MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)}
  [ -n "$mirror" ] && return
  echo "apt knows no Debian mirror here. Run apt-get update, or name one: make compat MIRROR=URL" >&2
  exit 1
}

# The marker goes last, so that a tree which was left half made is never taken for a whole one.
make_tree() {
  if [ -d "$tree" ] && [ ! -e "$tree.unfinished" ] && [ -n "$(ls -A "$tree")" ]; then return; fi
  find_mirror
  echo "Installing Debian $release in $tree"
  touch "$tree.unfinished"
  rm -rf --one-file-system "$tree"
  http_proxy=${http_proxy:-$(apt_setting Acquire::http::Proxy)} debootstrap --variant=minbase "$release" "$tree" "$mirror"
  apt-config dump Acquire | sed -En '/^Acquire::(https?::|Check-|Retries)/p' |
    install -m 600 /dev/stdin "$tree/etc/apt/apt.conf.d/99host"
  rm "$tree.unfinished"
}

# The tree borrows the project and Node.js from this system, so that only the simulators and the compiler differ.
mount_tree() {
  mount -t proc proc "$tree/proc"
  mount --rbind /dev "$tree/dev"
  mkdir -p "$tree/comseg" "$tree/usr/local/bin"
  mount --bind "$project" "$tree/comseg"
  touch "$tree/usr/local/bin/node"
  mount --bind "$node" "$tree/usr/local/bin/node"
}

in_tree() {
  chroot "$tree" env -i -C /comseg HOME=/root PATH=/usr/local/bin:/usr/bin:/usr/sbin LANG=C.UTF-8 \
    DEBIAN_FRONTEND=noninteractive http_proxy="${http_proxy:-}" "$@"
}

# shellcheck disable=SC2086
install_tools() {
  in_tree dpkg -s $PACKAGES >/dev/null 2>&1 && return
  in_tree apt-get update -qq
  in_tree apt-get install -y -qq --no-install-recommends $PACKAGES
}

if [ "$1" = --in-namespace ]; then
  tree=$2/$3 release=$3 node=$4
  shift 4
  make_tree
  mount_tree
  install_tools
  echo "Debian $release:"
  in_tree dpkg-query --show iverilog verilator ghdl
  in_tree node node_modules/vitest/vitest.mjs run --config test/vitest.config.ts "$@"
  exit
fi

mkdir -p "$1"
folder=$(cd "$1" && pwd -P) releases=$2
shift 2
# shellcheck disable=SC2046
[ $# -gt 0 ] || set -- $(grep -v '^#' "$project/test/compat/short-set")
as_root=
[ "$(id -u)" -eq 0 ] || as_root="sudo --preserve-env=MIRROR,http_proxy"
failed=
for release in $releases; do
  # Mounts and processes belong to namespaces of this one command, so none outlasts it, however it ends.
  $as_root unshare --mount --propagation private --pid --fork --kill-child \
    sh "$project/test/compat/run.sh" --in-namespace "$folder" "$release" "$(node -p process.execPath)" "$@" ||
    failed="$failed $release"
done
[ -z "$failed" ] || { echo "Failed on:$failed" >&2; exit 1; }
echo "Passed on: $releases"
