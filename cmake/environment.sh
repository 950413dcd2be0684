# shellcheck shell=bash
# Sourced by ./run: the cache, and the environment of tools in it. It needs $root, the checkout.

digest() { cksum | cut -d ' ' -f 1; }

cache=${FASTFILTERING_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/fastfiltering}
environment=$cache/environment-$(digest <"$root/environment.yml")
build=$cache/build-$(digest <<<"$root $environment")
virtual=$cache/python-$(digest <<<"$root $environment")
python=$virtual/bin/python
wheels=$virtual/wheels
cores=$(getconf _NPROCESSORS_ONLN)

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    printf '%s\n' "$output" >&2
    return 1
  }
}

# Runs a command, and prints how long it took under a name.
stage() {
  local start=$SECONDS
  "${@:2}"
  printf '== %s: %d min %02d s\n' "$1" $(((SECONDS - start) / 60)) $(((SECONDS - start) % 60)) >&2
}

# Builds targets in a folder, and says nothing if they are up to date.
make_targets() {
  ninja -C "$1" -j "$cores" "${@:2}" | awk '!/Entering directory|Re-checking globbed|no work to do/ { print; fflush() }' >&2
}

download_micromamba() {
  local platform
  case "$(uname -s) $(uname -m)" in
    "Linux x86_64") platform=linux-64 ;;
    "Linux aarch64") platform=linux-aarch64 ;;
    "Darwin x86_64") platform=osx-64 ;;
    "Darwin arm64") platform=osx-arm64 ;;
    *) platform=unknown ;;
  esac
  curl --fail --location --silent --show-error --output "$1.part" \
    "https://github.com/mamba-org/micromamba-releases/releases/latest/download/micromamba-$platform" || {
    echo "Could not download micromamba. Put micromamba, mamba or conda on PATH." >&2
    return 1
  }
  chmod +x "$1.part"
  mv "$1.part" "$1"
}

# Creates a conda environment in a folder from a file, unless it is there.
create_environment() {
  [ ! -f "$1/complete" ] || return 0
  echo "Installing the packages of $2 in $1; this happens once." >&2
  mkdir -p "$cache"
  rm -rf "$1"
  local tool
  tool=$(command -v micromamba || command -v mamba || command -v conda || echo "$cache/micromamba")
  [ -x "$tool" ] || download_micromamba "$tool"
  CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true quietly "$tool" env create --prefix "$1" --file "$root/$2"
  touch "$1/complete"
}

enter_environment() {
  create_environment "$environment" environment.yml
  export PATH=$environment/bin:$PATH CC=$environment/bin/cc CXX=$environment/bin/c++
}

create_python() {
  ! cmp -s "$root/pyproject.toml" "$virtual/installed.toml" || return 0
  create_environment "$environment" environment.yml
  echo "Installing the Python packages in $virtual." >&2
  [ -f "$virtual/installed.toml" ] || "$environment/bin/python" -m venv --clear "$virtual"
  quietly "$python" -m pip install --upgrade 'pip>=25.1' cmake ninja
  quietly "$python" -m pip install --group "$root/pyproject.toml:develop"
  cp "$root/pyproject.toml" "$virtual/installed.toml"
}

# Builds the wheel if a source has changed, and installs it. It takes the system's compiler, as the
# environment's would tie the wheel to a newer C++ library than users have.
install_wheel() {
  create_python
  local state
  state=$(cd "$root" && find CMakeLists.txt pyproject.toml itk-module*.cmake cmake include src Modules python wrapping -type f ! -name '*.pyc' -exec cksum {} + | sort | digest)
  [ "$(cat "$wheels/state" 2>/dev/null)" != "$state" ] || return 0
  echo "Building the Python module. The first time takes about 15 minutes on two cores; the log is $virtual/build.log." >&2
  rm -rf "$wheels"
  PATH=$virtual/bin:$PATH CMAKE_BUILD_PARALLEL_LEVEL=$cores "$python" -m pip wheel "$root" --verbose --no-deps --no-build-isolation \
    --config-settings build-dir="$virtual/build" --wheel-dir "$wheels" >"$virtual/build.log" 2>&1 || {
    tail -n 60 "$virtual/build.log" >&2
    return 1
  }
  quietly "$python" -m pip install --force-reinstall --no-deps "$wheels"/*.whl
  echo "$state" >"$wheels/state"
}

# Puts the wheel into dist/. On Linux, auditwheel checks what it needs of the system, and gives it the tag that says so.
package_wheel() {
  mkdir -p "$root/dist"
  rm -f "$root"/dist/itk_fastfiltering-*.whl
  if [ "$(uname -s)" = Linux ]; then
    PATH=$virtual/bin:$PATH quietly auditwheel repair --wheel-dir "$root/dist" "$wheels"/*.whl
  else
    cp "$wheels"/*.whl "$root/dist/"
  fi
  ls "$root"/dist/itk_fastfiltering-*.whl
}
