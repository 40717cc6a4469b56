#pragma once

#include "core/support/numbers.h"

#include <cstdint>
#include <string>
#include <vector>

namespace crescendo {

/// One value of one metric, and how far the run had come. What the file does not say is NaN.
struct LogRecord {
    double step = notANumber;
    double epoch = notANumber;
    double examples = notANumber;
    double time = notANumber; ///< In seconds, since the run began or since 1970.
    double value = notANumber;
    std::uint32_t metric = 0; ///< Its position among the log's metrics.

    /// The first of its step, epoch, examples and time that it has.
    double position() const {
        for (const double count : {step, epoch, examples}) {
            if (!std::isnan(count)) {
                return count;
            }
        }
        return time;
    }
};

/// What one file holds of one training run, in the order in which it was written.
struct Log {
    std::string run; ///< Empty unless the file names its runs.
    std::vector<std::string> metrics;
    std::vector<LogRecord> records;
    double began = notANumber; ///< Set if the times are since 1970.
};

struct LogFile {
    std::vector<Log> logs;
    bool isExport = false;          ///< Then its own name is no part of the names of its runs.
    std::vector<std::string> notes; ///< On what was passed over. Each goes on from the file's name.
};

} // namespace crescendo
