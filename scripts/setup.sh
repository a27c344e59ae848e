# shellcheck shell=bash
# Sourced by the other scripts: installs packages and builds, from the top of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

# install_packages SECTION...: installs what is missing from those sections of packages.txt.
install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian: install the equivalents of scripts/packages.txt yourself." >&2
        return
    fi
    local line section='' missing=() as_root=()
    while read -r line; do
        case $line in
            '' | '#'*) ;;
            '['*) section=${line//[][]/} ;;
            *) if [[ " $* " == *" $section "* &&
                $(dpkg-query -W -f '${db:Status-Status}' "$line" 2>/dev/null) != installed* ]]; then
                missing+=("$line")
            fi ;;
        esac
    done <scripts/packages.txt
    ((${#missing[@]})) || return 0

    echo "Installing: ${missing[*]}" >&2
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "sudo is missing. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# configure PRESET [CMAKE_ARGUMENT...]
configure() {
    cmake --preset "$@" --log-level=WARNING >&2
}

# build PRESET [TARGET...]
build() {
    cmake --build --preset "$1" --parallel "$(nproc)" ${2:+--target "${@:2}"} >&2
}
