#pragma once

#include <optional>
#include <string>

namespace crescendo::app {

/// From now on the first SIGINT or SIGTERM only sets wasInterrupted(); a second one ends the program at once.
void catchInterrupts();
bool wasInterrupted();

/// Whether someone is at a terminal to answer a question.
bool canAsk();

/// Shows the prompt on standard error and reads a line; nothing at the end of the input.
std::optional<std::string> ask(const std::string& prompt);

/// A line on standard error, which is cleared at the end. Where that is no terminal, a long wait gets a few
/// lines.
class ProgressLine {
public:
    ProgressLine() = default;
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { show(""); }

    static void show(const std::string& text);
};

} // namespace crescendo::app
