# What the tests of installing share.
# shellcheck shell=bash

# Usage: expect TEXT PART
expect() {
    if [[ $1 != *"$2"* ]]; then
        printf 'FAIL: expected "%s" in:\n%s\n' "$2" "$1" >&2
        exit 1
    fi
}

# Usage: expect_wayland_window FOLDER COMMAND...
# With nothing but a Wayland display, whose socket is put into the folder, the command opens a window and draws.
expect_wayland_window() (
    export XDG_RUNTIME_DIR=$1 XDG_CONFIG_HOME=$1/config XDG_DATA_HOME=$1/data
    unset DISPLAY QT_QPA_PLATFORM
    cd "$1" || exit
    rm -f screen screen.lock wayland.log
    weston --backend=headless-backend.so --shell=kiosk-shell.so --socket=screen --no-config &>weston.log &
    trap 'kill $(jobs -p) 2>/dev/null; wait' EXIT
    timeout 30 sh -c 'until test -S screen; do sleep 0.1; done'
    WAYLAND_DISPLAY=screen WAYLAND_DEBUG=client "${@:2}" 2>wayland.log &
    timeout 30 sh -c 'until grep -qs "attach(wl_buffer" wayland.log; do sleep 0.1; done' || true
    expect "$(cat wayland.log)" "attach(wl_buffer"
    expect "$(cat wayland.log)" 'set_app_id("crescendo")'
)

# Usage: expect_x11_window COMMAND...
expect_x11_window() (
    unset WAYLAND_DISPLAY QT_QPA_PLATFORM
    exec {numbers}< <(exec Xvfb -displayfd 1 -screen 0 1280x720x24 2>/dev/null)
    server=$!
    read -r number <&"$numbers"
    export DISPLAY=:$number
    "$@" &
    trap 'kill $! $server; wait' EXIT
    timeout 30 sh -c 'until xwininfo -root -tree | grep -q "Crescendo.*x[0-9]\{3\}+"; do sleep 0.2; done'
    sleep 2
    kill -0 $!
)

# Usage: expect_library_to_link PREFIX FOLDER
# A C++ program, built in the folder, finds the library under the prefix and runs.
expect_library_to_link() {
    cmake -S "$1/share/doc/crescendo/docs/examples/own-problem" -B "$2" -G Ninja -DCMAKE_PREFIX_PATH="$1" >/dev/null
    cmake --build "$2" >&2
    expect "$("$2/own_problem")" "slope 3, intercept -1,"
}

# Usage: expect_wheel_to_work FOLDER [COMMAND...]
# The command, if any, runs its arguments where the wheel is installed, with the folder at the same path.
expect_wheel_to_work() (
    local folder=$1 inside=("${@:2}") source
    source=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
    cp -r "$source"/tests/samples/format-1/rows.svm "$source/docs/examples/python" "$folder"
    cd "$folder" || exit
    expect "$("${inside[@]}" crescendo compare rows.svm --figure figure.pdf 2>&1)" "Passes needed"
    expect "$(pdffonts figure.pdf)" DejaVuSans
    expect "$("${inside[@]}" crescendo run python/loss.toml --allow-scripts)" "include Python"
    expect "$("${inside[@]}" python -W ignore -c '
import crescendo

def descent(problem, step, rng):
    w = problem.start.copy()
    while True:
        w -= step * problem.gradient(w)
        yield w

print(crescendo.compare("rows.svm", methods=["saga", descent], repeats=1).ranking)')" descent
)
