# shellcheck shell=bash disable=SC2154 # system.sh sets the variables.
# Rust, and a toolchain that builds for WebAssembly.

wasm_target=wasm32-unknown-unknown
min_rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
# Holds a toolchain for WebAssembly where the user's Rust cannot be given the target.
private_rustup=$cache/rustup

has_recent_rust() { has cargo && at_least "$(rustc --version 2>/dev/null | cut -d ' ' -f 2)" "$min_rust"; }

# Homebrew's Rust, or a distribution's, may come before rustup's on PATH.
rust_is_rustups() { has rustup && [[ $(rustup which rustc 2>/dev/null) -ef $(rustc --print sysroot)/bin/rustc ]]; }

run_rustup_installer() {
  local installer
  need_curl
  installer=$(curl --proto '=https' --connect-timeout 10 -sSf https://sh.rustup.rs) &&
    sh -s -- -y --no-modify-path "$@" <<<"$installer"
}

need_rust() {
  has cc || apt_install build-essential ||
    fail "Rust needs a C linker. Please install one (on macOS: xcode-select --install)."
  has_recent_rust && return
  if has rustup; then
    say "Installing stable Rust with rustup. Your default toolchain stays as it is."
    rustup toolchain install stable && export RUSTUP_TOOLCHAIN=stable
  else
    say "Installing Rust with rustup, in ${CARGO_HOME:-$HOME/.cargo}"
    run_rustup_installer || apt_install rustc-web cargo-web rust-web-clippy rustfmt-web || true
  fi
  hash -r
  has_recent_rust || fail "Please install Rust $min_rust or later: see https://rustup.rs (with Homebrew: brew upgrade rust)."
}

need_rust_linters() {
  need_rust
  cargo clippy --version >/dev/null 2>&1 && cargo fmt --version >/dev/null 2>&1 && return
  rust_is_rustups || fail "Please install clippy and rustfmt from where you got Rust."
  say "Installing clippy and rustfmt with rustup"
  rustup component add clippy rustfmt
}

has_wasm_target() { [[ -d $(rustc --print sysroot)/lib/rustlib/$wasm_target ]]; }

use_private_toolchain() {
  local folders=("$private_rustup"/toolchains/stable-*/bin)
  PATH="${folders[0]}:$PATH" has_wasm_target && PATH="${folders[0]}:$PATH" has_recent_rust && wasm_bin=${folders[0]}
}

install_private_toolchain() (
  say "Your Rust lacks the $wasm_target target. Installing one that has it in $private_rustup; yours stays as it is."
  export RUSTUP_HOME=$private_rustup RUSTUP_INIT_SKIP_PATH_CHECK=yes
  options=(--profile minimal --component clippy --target "$wasm_target")
  if has rustup; then
    rustup toolchain install stable --no-self-update "${options[@]}"
  else
    CARGO_HOME=$private_rustup run_rustup_installer "${options[@]}"
  fi
)

use_rustup_target() {
  if has_wasm_target; then
    return
  elif rust_is_rustups; then
    say "Installing Rust's $wasm_target target with rustup"
    rustup target add "$wasm_target"
  else
    use_private_toolchain || { install_private_toolchain && use_private_toolchain; }
  fi
}

# Debian has no recent standard library for the target, but its own Rust can build one.
use_debian_rust() {
  local linker packages=(rustc-web cargo-web rust-web-src rust-web-clippy rust-web-llvm)
  dpkg -s "${packages[@]}" >/dev/null 2>&1 || apt_install "${packages[@]}" || return 1
  # The packages link to a linker that they do not depend on.
  linker=$(dpkg -L rust-web-llvm | grep '/rust-lld$' | head -n 1)
  [[ -e $linker ]] || apt_install "$(basename "$(readlink "$linker")")" || return 1
  wasm_bin=$cache/debian-rust
  mkdir -p "$wasm_bin"
  ln -sf /usr/bin/{cargo,cargo-clippy,clippy-driver,rustc} "$wasm_bin"
}

# Sets what `for_wasm` needs: wasm_route, and wasm_bin if the toolchain is not the one on PATH.
need_wasm_target() {
  local wanted=${BURSTLAB_WASM_ROUTE:-}
  [[ $wanted =~ ^(rustup|debian)?$ ]] || fail "BURSTLAB_WASM_ROUTE is $wanted. It may be rustup or debian."
  wasm_bin=
  if [[ $wanted != debian ]] && use_rustup_target; then
    wasm_route=rustup
  elif [[ $wanted != rustup ]] && use_debian_rust; then
    wasm_route=debian
  else
    fail "Rust's $wasm_target target could not be installed. Please install rustup from https://rustup.rs" \
      "(it may stand beside Homebrew's Rust), run 'rustup target add $wasm_target', and try again."
  fi
  # The scripts that this one starts need not try a failed route again.
  export BURSTLAB_WASM_ROUTE=$wasm_route
}

# Runs a command with the toolchain for WebAssembly. Its builds have a folder, and so a lock, of their own.
for_wasm() (
  export CARGO_TARGET_DIR=$builds/web PATH="${wasm_bin:+$wasm_bin:}$PATH"
  if [[ $wasm_route == debian ]]; then
    export CARGO_TARGET_DIR=$builds/web-debian RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort
  fi
  "$@"
)
