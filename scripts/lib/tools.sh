# shellcheck shell=bash
# Finds the tools that the scripts need, and installs those that are missing, saying so first.
# Source it from the top of the checkout.
#
#   BURSTLAB_WASM_ROUTE   rustup or debian: how to build for WebAssembly. Default: rustup if it can.
#   CARGO_TARGET_DIR      where builds are kept. Default: target/.
#   XDG_CACHE_HOME        tools are kept in burstlab/ below it. Default: ~/.cache.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/burstlab
builds=${CARGO_TARGET_DIR:-$PWD/target}
wasm_target=wasm32-unknown-unknown
trunk_version=0.21.14
node_version=22.12.0
# shellcheck disable=SC2034 # The scripts that source this use it.
line_solver=line-solver==3.0.8.0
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

has_recent_rust() {
  local least
  least=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
  has cargo && at_least "$(rustc --version 2>/dev/null | cut -d ' ' -f 2)" "$least"
}

need_rust() {
  has cc || apt_install build-essential ||
    fail "Rust needs a C linker. Please install one (on macOS: xcode-select --install)."
  has_recent_rust && return
  if has rustup; then
    say "Installing stable Rust with rustup. Your default toolchain stays as it is."
    rustup toolchain install stable && export RUSTUP_TOOLCHAIN=stable
  else
    need_curl
    say "Installing Rust with rustup, in ${CARGO_HOME:-$HOME/.cargo}"
    curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path ||
      apt_install rustc-web cargo-web rust-web-clippy rustfmt-web || true
  fi
  hash -r
  has_recent_rust || fail "Please install a Rust as recent as Cargo.toml's rust-version."
}

has_wasm_target() { [[ -d $(rustc --print sysroot)/lib/rustlib/$wasm_target ]]; }

add_wasm_target() {
  has rustup || return 1
  say "Installing Rust's $wasm_target target with rustup"
  rustup target add "$wasm_target"
}

# Debian has no recent standard library for the target, but its own Rust can build one.
need_debian_rust() {
  local linker
  dpkg -s rustc-web cargo-web rust-web-src rust-web-clippy rust-web-llvm >/dev/null 2>&1 ||
    apt_install rustc-web cargo-web rust-web-src rust-web-clippy rust-web-llvm ||
    fail "Neither rustup nor Debian's packages can supply Rust's $wasm_target target here."
  # The packages link to a linker that they do not depend on.
  linker=$(dpkg -L rust-web-llvm | grep '/rust-lld$' | head -n 1)
  [[ -e $linker ]] || apt_install "$(basename "$(readlink "$linker")")" || fail "Please install lld."
  mkdir -p "$cache/debian-rust"
  ln -sf /usr/bin/{cargo,cargo-clippy,clippy-driver,rustc} "$cache/debian-rust"
}

need_wasm_target() {
  wasm_route=${BURSTLAB_WASM_ROUTE:-}
  if [[ $wasm_route != debian ]] && { has_wasm_target || add_wasm_target; }; then
    wasm_route=rustup
  elif [[ ${wasm_route:=debian} == debian ]]; then
    need_debian_rust
  else
    fail "BURSTLAB_WASM_ROUTE is $wasm_route, which is not to be had. It may be rustup or debian."
  fi
}

# Runs a command with the toolchain for WebAssembly. Each toolchain has its own build folder.
for_wasm() {
  if [[ $wasm_route == rustup ]]; then
    CARGO_TARGET_DIR=$builds/web "$@"
  else
    PATH="$cache/debian-rust:$PATH" CARGO_TARGET_DIR=$builds/web-debian \
      RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort "$@"
  fi
}

# The same, with the settings of the site.
for_site() { RUSTC_WORKSPACE_WRAPPER=$PWD/scripts/lib/rustc-for-site for_wasm "$@"; }

# Takes the command, its version, and what to give cargo install. Unoptimised tools build far sooner.
need_cargo_tool() {
  local command=$1 version=$2
  shift 2
  [[ $("$command" --version 2>/dev/null) == *" $version"* ]] && return
  say "Installing $command $version in $cache/tools. This takes some minutes, once."
  cargo install --debug --force --root "$cache/tools" --version "$version" "$@"
}

need_site_tools() {
  local bindgen_version
  bindgen_version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  need_rust
  need_wasm_target
  has xz || apt_install xz-utils || brew_install xz || fail "Please install xz."
  need_cargo_tool trunk "$trunk_version" --locked trunk
  need_cargo_tool wasm-bindgen "$bindgen_version" --bin wasm-bindgen wasm-bindgen-cli
}

# Offline, Trunk uses the tools above and downloads none. That keeps cargo offline too.
run_trunk() {
  need_site_tools
  for_wasm cargo fetch --locked
  # With a target, this also fetches what Debian's standard library is built from.
  for_wasm cargo fetch --locked --target "$wasm_target"
  for_site trunk --offline --skip-version-check "$@"
}

need_node() {
  local system machine
  if ! { has node && has npm && at_least "$(node -p process.versions.node)" 20.0; }; then
    system=$(uname -s | tr '[:upper:]' '[:lower:]')
    machine=$(uname -m | sed 's/x86_64/x64/; s/aarch64/arm64/')
    need_curl
    say "Installing Node.js $node_version in $cache/node"
    mkdir -p "$cache/node"
    curl -sSfL "https://nodejs.org/dist/v$node_version/node-v$node_version-$system-$machine.tar.gz" |
      tar -xz --strip-components 1 -C "$cache/node" || fail "Please install Node.js 20 or later."
    hash -r
  fi
  if [[ ! node_modules/.package-lock.json -nt package-lock.json ]]; then
    say "Installing the browser tests' packages in node_modules"
    npm ci --no-audit --no-fund
  fi
}

# CHROMIUM and FIREFOX may name browsers that are not on PATH.
need_browsers() {
  node tests/browser/support/browsers.js chromium || apt_install chromium fonts-dejavu-core || {
    say "Installing Playwright's Chromium"
    npx playwright install chromium
  }
  node tests/browser/support/browsers.js firefox || apt_install firefox-esr ||
    say "There is no Firefox, so its test will be skipped."
}

# Installs packages from PyPI into an environment of the scripts' own, and puts that on PATH.
# python_home may name another, for packages that conflict.
need_python() {
  local home=$cache/${python_home:-python} package
  if [[ ! -x $home/bin/pip ]]; then
    python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv || return 1
    python3 -m venv "$home" || return 1
  fi
  for package in "$@"; do
    [[ -e $home/has-$package ]] && continue
    say "Installing $package in $home"
    "$home/bin/pip" install --quiet --disable-pip-version-check "$package" || return 1
    touch "$home/has-$package"
  done
  export PATH="$home/bin:$PATH"
}
