# shellcheck shell=bash
# Where things are kept, messages, and the system's package managers.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/burstlab
builds=${CARGO_TARGET_DIR:-$PWD/target}
[[ $builds == /* ]] || builds=$PWD/$builds
export PATH="$cache/tools/bin:$cache/node/bin:${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"

say() { printf '==> %s\n' "$*" >&2; }
fail() { say "$*" && exit 1; }
has() { command -v "$1" >/dev/null; }

# Whether version $1 is at least $2.
at_least() { [[ $(printf '%s\n' "$1" "$2" | sort -t . -k 1,1n -k 2,2n | head -n 1) == "$2" ]]; }

# Fails, rather than exits, where there is no apt or no way to become root.
apt_install() {
  local sudo=
  has apt-get || return 1
  if [[ $EUID -ne 0 ]]; then
    has sudo || return 1
    sudo=sudo
  fi
  say "Installing the system packages: $*${sudo:+ (with sudo)}"
  $sudo apt-get update -qq &&
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
}

brew_install() {
  has brew && say "Installing with Homebrew: $*" && brew install "$@"
}

need_curl() {
  has curl || apt_install curl ca-certificates || fail "Please install curl."
}
