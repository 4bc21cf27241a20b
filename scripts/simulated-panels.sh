# SPDX-License-Identifier: MIT
# shellcheck shell=sh
# Sourced by the demo and the gallery, with $build set to the build folder.

# start_panels MODEL[,MODEL...] FOLDER runs a daemon until the script ends. Each glass is written
# to FOLDER/MODEL.png.
start_panels() {
	scratch=$(mktemp -d)
	export EPDD_SOCKET="$scratch/socket"
	unset EPDD_PANEL
	"${build:?}/epdd" --simulate "$1" --sim-output-dir "$2" --sim-time-scale 0.02 \
		--socket "$EPDD_SOCKET" --state-dir "$scratch/state" 2>"$scratch/log" &
	daemon=$!
	trap stop_panels EXIT
	trap 'exit 1' HUP INT TERM
	until ctl list >/dev/null 2>&1; do
		if ! kill -0 "$daemon" 2>/dev/null; then
			cat "$scratch/log" >&2
			exit 1
		fi
		sleep 0.05
	done
}

stop_panels() {
	if kill "$daemon" 2>/dev/null; then wait "$daemon"; fi
	rm -rf "$scratch"
}

ctl() {
	"${build:?}/epdctl" "$@"
}
