#!/bin/sh
# Usage: setup_peers.sh PYTHON VENV. Installs the programs that `make bench` compares with.
set -eu
. "$(dirname "$0")/apt.sh"
python=$1 venv=$2

install_missing saga grass-core gdal-bin
peers="whitebox-workflows==2.0.6 topotoolbox==0.0.12 richdem2==2.4.3 pyflwdir==0.6.0 rasterio"
if [ "$(cat "$venv/installed" 2>/dev/null)" != "$peers" ]; then
    echo "Installing with pip into $venv: $peers"
    "$python" -m venv --clear "$venv"
    "$venv/bin/python" -m pip install --quiet $peers
    echo "$peers" >"$venv/installed"
fi
