#pragma once

#include "core/logs/grouping.h"
#include "core/logs/log.h"
#include "core/support/monitor.h"

#include <memory>

namespace crescendo {

/// A file that may hold logs or their settings.
struct LogSource {
    enum class Kind : std::uint8_t { Events, Table, Settings };

    std::filesystem::path path;
    std::filesystem::path name; ///< From the folder that all the paths have in common.
    Kind kind = Kind::Table;
    bool isNamed = false; ///< By the user, and not only found in a folder.
    std::uintmax_t bytes = 0;
    std::filesystem::file_time_type written;

    bool operator==(const LogSource&) const = default;
};

/// The files at and below those paths, apart from hidden ones. Throws an InputError if a path is missing.
std::vector<LogSource> findLogSources(const std::vector<std::filesystem::path>& paths,
                                      const Monitor& monitor = {});

/// The folder that they all lie in or, for one folder, itself.
std::filesystem::path commonFolderOf(const std::vector<std::filesystem::path>& paths);

/// By its name or its first line. Unless `mustBeSure`, a table that could also be a data set counts.
bool isLogFile(const std::filesystem::path& path, bool mustBeSure);

struct RunLogs : NamedRun {
    std::vector<const Log*> logs;
};

/// The contents of some sources, sorted into runs.
class LogFolder {
public:
    /// Files that are as they were for `earlier` are not read again. A file that cannot be read costs only
    /// its own run, unless the user has named it.
    LogFolder(std::vector<LogSource> sources, const LogFolder* earlier, const Monitor& monitor = {});

    const std::vector<LogSource>& sources() const { return sources_; }

    /// In the order of their names. They are valid for as long as this is.
    const std::vector<RunLogs>& runs() const { return runs_; }

    /// Sentences on what was passed over.
    const std::vector<std::string>& notes() const { return notes_; }

private:
    void read(const LogFolder* earlier, const Monitor& monitor);
    void sortIntoRuns();

    std::vector<LogSource> sources_;
    std::vector<std::shared_ptr<const LogFile>> files_; ///< One for each source; null for settings.
    std::vector<RunLogs> runs_;
    std::vector<std::string> notes_;
};

} // namespace crescendo
