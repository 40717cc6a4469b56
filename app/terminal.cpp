#include "app/terminal.h"

#include "app/report_times.h"
#include "core/support/stopwatch.h"

#include <unistd.h>

#include <atomic>
#include <cmath>
#include <csignal>
#include <iostream>

namespace crescendo::app {
namespace {

std::atomic<bool> interrupted = false;

extern "C" void noteInterrupt(int signal) {
    interrupted = true;
    static_cast<void>(std::signal(signal, SIG_DFL));
}

} // namespace

void catchInterrupts() {
    static_cast<void>(std::signal(SIGINT, noteInterrupt));
    static_cast<void>(std::signal(SIGTERM, noteInterrupt));
}

bool wasInterrupted() {
    return interrupted;
}

bool canAsk() {
    // A job in the background would be stopped by reading.
    return isatty(STDERR_FILENO) != 0 && tcgetpgrp(STDIN_FILENO) == getpgrp();
}

std::optional<std::string> ask(const std::string& prompt) {
    std::cerr << prompt << std::flush;
    std::string line;
    return std::getline(std::cin, line) ? std::optional(line) : std::nullopt;
}

void ProgressLine::show(const std::string& text) {
    if (isatty(STDERR_FILENO) != 0) {
        std::cerr << "\r\033[K" << text << std::flush;
        return;
    }
    static const Stopwatch sinceStart;
    static ReportTimes times;
    if (const double seconds = sinceStart.seconds(); !text.empty() && times.isDue(seconds)) {
        std::cerr << "after " << std::lround(seconds) << " s: " << text << '\n';
    }
}

} // namespace crescendo::app
