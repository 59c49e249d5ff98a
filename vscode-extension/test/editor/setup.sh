#!/usr/bin/env bash
# Sets up real VS Code (code-server) and a browser to drive it, then prints code-server's entry script.
# Everything comes from the npm registry and Debian's packages. The install is kept outside the checkout.
set -euo pipefail

version=4.100.3 # VS Code 1.100.3, the oldest release that the extension supports
cache=${LUMPWISE_EDITOR_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/lumpwise}
# Native modules work with one Node ABI only.
home=$cache/code-server-$version-abi$(node -p process.versions.modules)

install_system_packages() {
    local missing=()
    command -v chromium || command -v chromium-browser || command -v google-chrome || missing+=(chromium)
    command -v rg || missing+=(ripgrep)
    command -v pkg-config || missing+=(pkg-config)
    command -v g++ || missing+=(g++)
    command -v krb5-config || missing+=(libkrb5-dev)
    ((${#missing[@]})) || return 0
    if ((EUID != 0)) || ! command -v apt-get; then
        echo "The editor test needs more packages. On Debian: sudo apt-get install ${missing[*]}" >&2
        exit 1
    fi
    echo "Installing ${missing[*]}" >&2
    export DEBIAN_FRONTEND=noninteractive
    # The first two fail while another install holds the lock, which the third waits for.
    dpkg --configure --pending || true # finishes an interrupted install
    apt-get update -qq || true
    apt-get install -qq --yes -o DPkg::Lock::Timeout=900 "${missing[@]}"
}

install_code_server() {
    echo "Installing code-server $version into $home (a few minutes, once)" >&2
    rm -rf "$home"
    mkdir -p "$home"
    cd "$home"
    echo '{"private": true}' >package.json

    # Install scripts would download binaries. Build the native modules from Node's own headers instead.
    local prefix
    prefix=$(node -p 'path.resolve(fs.realpathSync(process.execPath), "../..")')
    if [[ -f $prefix/include/node/node.h ]]; then export npm_config_nodedir=$prefix; fi
    export npm_config_audit=false npm_config_fund=false npm_config_loglevel=error

    npm install --ignore-scripts "code-server@$version"
    npm_config_build_from_source=true npm rebuild argon2

    cd node_modules/code-server/lib/vscode
    npm install --omit=dev --ignore-scripts
    ln -s node_modules node_modules.asar
    npm rebuild @vscode/spdlog native-watchdog @parcel/watcher
    mkdir -p node_modules/@vscode/ripgrep/bin
    ln -s "$(command -v rg)" node_modules/@vscode/ripgrep/bin/rg
    (cd extensions && npm install --omit=dev --ignore-scripts)

    # Written last: a folder without it is an interrupted install, and is made again.
    touch "$home/ready"
}

mkdir -p "$cache"
exec 9>"$cache/lock"
flock 9

install_system_packages >/dev/null
[[ -f $home/ready ]] || (install_code_server) >&2
echo "$home/node_modules/code-server/out/node/entry.js"
