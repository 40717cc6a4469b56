#pragma once

#include <stdexcept>
#include <stop_token>
#include <string>

namespace crescendo {

/// A fault in a file or setting that the user can mend. The message names the place and the cause.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A file that is missing, forbidden or damaged, which no setting can mend.
class UnreadableFile : public InputError {
public:
    using InputError::InputError;
};

/// Unwinds long work whose stop token was triggered.
class Cancelled : public std::exception {
public:
    const char* what() const noexcept override { return "cancelled"; }
};

/// What to tell the user about a failure.
inline std::string messageOf(const std::exception_ptr& failure) {
    try {
        std::rethrow_exception(failure);
    } catch (const std::bad_alloc&) {
        return "there is not enough memory";
    } catch (const std::exception& error) {
        return error.what();
    }
}

/// States what the program's own logic guarantees. Unlike assert(), it is checked in every build, and a
/// breach fails the work at hand and not the whole process.
inline void invariant(bool holds, const char* statement) {
    if (!holds) {
        throw std::logic_error(std::string("a fault in Crescendo itself; it expected that ") + statement);
    }
}

inline void throwIfStopped(const std::stop_token& stop) {
    if (stop.stop_requested()) {
        throw Cancelled();
    }
}

} // namespace crescendo
