# shellcheck shell=bash disable=SC2154 # system.sh and rust.sh set the variables.
# Trunk, wasm-bindgen and wasm-opt, which build the site: prebuilt where they can be had, and otherwise compiled.

trunk_version=0.21.14
binaryen_version=121
# The tool must match the library exactly.
bindgen_version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)

# A machine on which rustup may not download by itself is taken to want no other binaries either.
releases_host=https://github.com
[[ ${RUSTUP_AUTO_INSTALL:-} == 0 ]] && releases_host=none
releases_host=${BURSTLAB_RELEASES:-$releases_host}

has_version() { [[ "$("$1" --version 2>/dev/null) " == *" $2 "* ]]; }

# Both projects name their archives by these targets. musl's need no system library.
release_target() {
  local machine
  machine=$(uname -m | sed 's/arm64/aarch64/')
  case $(uname -s)-$machine in
  Linux-x86_64 | Linux-aarch64) echo "$machine-unknown-linux-musl" ;;
  Darwin-x86_64 | Darwin-aarch64) echo "$machine-apple-darwin" ;;
  *) return 1 ;;
  esac
}

sha256() { if has sha256sum; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1; }

download() { curl -sSfL --connect-timeout 5 --speed-limit 1000 --speed-time 15 "$1"; }

# Takes the command, its version, the archive's path on the host, the ending of the checksum's file
# beside it, and the command's path in the archive.
install_prebuilt() (
  command=$1 version=$2 url=$releases_host/$3 checksum_ending=$4 member=$5
  [[ $releases_host != none ]] && has curl && release_target >/dev/null || exit 1
  say "Downloading $command $version to $cache/tools"
  # Not in /tmp, from which some systems run no program.
  mkdir -p "$cache/tools/bin" && folder=$(mktemp -d "$cache/tools/download.XXXXXX") || exit 1
  trap 'rm -rf "$folder"' EXIT
  published=$(download "$url$checksum_ending") && download "$url" >"$folder/archive" || exit 1
  [[ $(sha256 <"$folder/archive") == "${published%% *}" ]] || fail "$url does not match its published checksum."
  tar -xzf "$folder/archive" -C "$folder" "$member" || exit 1
  has_version "$folder/$member" "$version" || fail "The prebuilt $command does not run here."
  mv "$folder/$member" "$cache/tools/bin/"
)

# Takes the command, its version, and its package if that has another name. Only for those who already use
# micromamba, which checks what it downloads.
install_from_conda_forge() {
  local command=$1 version=$2 home=$cache/tools/conda/$1
  has micromamba || return 1
  say "Installing $command $version from conda-forge in $home"
  micromamba create --quiet --yes --prefix "$home" --override-channels --channel conda-forge "${3:-$command}=$version" &&
    has_version "$home/bin/$command" "$version" &&
    mkdir -p "$cache/tools/bin" && ln -sf "$home/bin/$command" "$cache/tools/bin/"
}

# Takes the command, its version, and what to give cargo install. It leaves out what costs compile
# time and does nothing for us: optimisation, debug information and checks, and the tools' own HTTPS.
install_compiled() {
  local command=$1 version=$2
  shift 2
  say "Compiling $command $version for $cache/tools. This takes a few minutes, once."
  CARGO_INCREMENTAL=0 cargo install --debug --force --no-default-features --root "$cache/tools" \
    --target-dir "$cache/tools/target" --version "$version" --config profile.dev.debug=false \
    --config profile.dev.debug-assertions=false --config profile.dev.overflow-checks=false "$@"
}

need_trunk() {
  has_version trunk "$trunk_version" && return
  install_prebuilt trunk "$trunk_version" \
    "trunk-rs/trunk/releases/download/v$trunk_version/trunk-$(release_target).tar.gz" .sha256 trunk ||
    install_from_conda_forge trunk "$trunk_version" ||
    install_compiled trunk "$trunk_version" --locked trunk
}

need_wasm_bindgen() {
  local name
  has_version wasm-bindgen "$bindgen_version" && return
  name=wasm-bindgen-$bindgen_version-$(release_target || true)
  install_prebuilt wasm-bindgen "$bindgen_version" \
    "wasm-bindgen/wasm-bindgen/releases/download/$bindgen_version/$name.tar.gz" .sha256sum "$name/wasm-bindgen" ||
    install_compiled wasm-bindgen "$bindgen_version" --bin wasm-bindgen wasm-bindgen-cli
}

has_wasm_opt() { [[ $(wasm-opt --help 2>/dev/null) == *--reorder-functions-by-name* ]]; }

# It takes too long to compile, and the site works without it.
want_wasm_opt() {
  local name=binaryen-version_$binaryen_version
  has_wasm_opt ||
    { [[ $(uname -s) == Linux ]] && install_prebuilt wasm-opt "$binaryen_version" \
      "WebAssembly/binaryen/releases/download/version_$binaryen_version/$name-$(uname -m)-linux.tar.gz" .sha256 \
      "$name/bin/wasm-opt"; } ||
    install_from_conda_forge wasm-opt "$binaryen_version" binaryen ||
    brew_install binaryen ||
    say "Binaryen's wasm-opt could not be installed. Without it the download is 5% larger."
  hash -r
  if has_wasm_opt; then export BURSTLAB_SORT_FUNCTIONS=yes; fi
}

need_site_tools() {
  need_rust
  need_wasm_target
  need_trunk
  need_wasm_bindgen
  # Kept until here so that an interrupted compilation can resume.
  rm -rf "$cache/tools/target"
  hash -r
}

# Runs a command with the toolchain and the settings of the site.
for_site() { RUSTC_WORKSPACE_WRAPPER=$PWD/scripts/lib/rustc-for-site for_wasm "$@"; }

# Takes Trunk's arguments. `profile` may name another of Cargo's profiles.
run_trunk() {
  export TRUNK_BUILD_CARGO_PROFILE=${profile:-site}
  need_site_tools
  if [[ $TRUNK_BUILD_CARGO_PROFILE == site ]]; then want_wasm_opt; fi
  # Offline, Trunk uses the tools above and downloads none. That keeps its cargo offline too.
  for_wasm cargo fetch --locked
  # Trunk would build the page and the worker one after the other.
  for_site cargo build --locked --profile "$TRUNK_BUILD_CARGO_PROFILE" --target "$wasm_target" --features web \
    --bin page --bin worker
  for_site trunk --offline --skip-version-check "$@"
}
