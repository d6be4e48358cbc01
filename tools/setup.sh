# shellcheck shell=bash
# Sourced by the other tools: installs what is missing, and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() {
    printf '%s\n' "$*" >&2
}

# Installs those of the named Debian packages that are missing.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        say "This system has no apt-get. If the next step fails, install its equivalents of: $*"
        return
    fi
    local package missing=() sudo=()
    for package; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -x installed >/dev/null ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || sudo=(sudo)
    say "Installing${sudo[*]:+ with sudo}: ${missing[*]}"
    # The lock makes tools that run side by side take turns.
    local apt=(flock "$root/tools" "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    "${apt[@]}" update >&2 </dev/null
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null </dev/null
}

install_build_packages() {
    install_packages gcc libc6-dev meson ninja-build pkg-config \
        libarpack2-dev libsuitesparse-dev libopenblas-openmp-dev liblapacke-dev \
        libjansson-dev librandom123-dev libxxhash-dev \
        zlib1g-dev libzstd-dev liblzma-dev libbz2-dev libzip-dev libexpat1-dev
}

install_test_packages() {
    install_build_packages
    install_packages libcriterion-dev graphviz zip zstd xz-utils bzip2 bsdutils binutils
}

# Runs a command, and shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) || {
        say "$output"
        return 1
    }
}

# build FOLDER [MESON OPTION...]: configures the folder, or gives it new options, and brings it up to date.
build() {
    local folder=$root/$1
    shift
    if [[ ! -f $folder/build.ninja ]]; then
        say "Building in $folder"
        quietly meson setup "$folder" "$root" "$@"
    elif (($#)) && [[ $(cat "$folder/.options" 2>/dev/null) != "$*" ]]; then
        quietly meson configure "$folder" "$@"
    fi
    ((!$#)) || echo "$*" >"$folder/.options"
    quietly ninja -C "$folder"
}

build_with_mpi() {
    install_packages slepc-dev openmpi-bin libopenmpi-dev procps
    build build-mpi -Dtests=enabled -Dmpi=enabled -Dwerror=true
}

# python_environment NAME PACKAGE...: sets $venv to a virtual environment that has the packages.
python_environment() {
    venv=$root/build-venv/$1
    shift
    [[ $(cat "$venv/.packages" 2>/dev/null) != "$*" ]] || return 0
    install_packages python3-venv
    say "Installing into $venv: $*"
    quietly python3 -m venv "$venv"
    quietly "$venv/bin/pip" install "$@"
    echo "$*" >"$venv/.packages"
}

peer_environment() {
    python_environment peers pandas pyarrow scipy scikit-learn scikit-network networkit igraph leidenalg networkx matplotlib \
        graspologic-native
}

# compile_peer NAME DEBIAN_PACKAGE...: adds a package to the peers from its source, which takes minutes.
compile_peer() {
    peer_environment
    ! "$venv/bin/python" -c "import $1" 2>/dev/null || return 0
    install_packages python3-dev "${@:2}"
    say "Compiling into $venv: $1"
    quietly "$venv/bin/python" -m pip install --force-reinstall --no-deps --no-binary "$1" "$1"
    quietly "$venv/bin/python" -c "import $1"
}

install_primme() {
    compile_peer primme gcc libopenblas-openmp-dev liblapack-dev
}

# VieClus has a wheel, but that dies of an illegal instruction on a processor without AVX-512.
install_vieclus() {
    compile_peer vieclus g++
}

# install_package FOLDER [OPTION...]: builds this checkout's Python package there, and puts it in $venv.
install_package() {
    install_build_packages
    install_packages python3-dev
    PATH=$venv/bin:$PATH quietly "$venv/bin/pip" install --no-build-isolation --no-deps --force-reinstall \
        --config-settings=build-dir="$root/$1" "${@:2}" "$root"
}

# An environment with this checkout's Python package, and the tools that test it.
package_environment() {
    python_environment package meson-python scikit-learn pandas pyarrow duckdb threadpoolctl matplotlib \
        networkx igraph graspologic-native pytest ruff mypy
    install_package build-python --config-settings=setup-args=-Dwerror=true
}

# The libraries that the adapters stand in for. They hold NumPy and pandas to older versions, so they
# are kept apart.
host_environment() {
    python_environment hosts meson-python scanpy igraph leidenalg graspologic pytest
}
