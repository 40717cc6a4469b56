#include "core/logs/log_folder.h"

#include "core/data/files/decoding.h"
#include "core/data/tables/column_names.h"
#include "core/logs/event_file.h"
#include "core/logs/log_names.h"
#include "core/logs/log_table.h"
#include "core/support/text.h"

#include <algorithm>
#include <deque>
#include <set>

namespace crescendo {

namespace {

namespace fs = std::filesystem;

bool namesEventFile(const fs::path& path) {
    return path.filename().string().find("tfevents") != std::string::npos;
}

std::optional<LogSource::Kind> kindOfSource(const fs::path& path) {
    if (namesEventFile(path)) {
        return LogSource::Kind::Events;
    }
    if (path.filename() == "hparams.yaml") {
        return LogSource::Kind::Settings;
    }
    // Results that were written among the logs are not more logs.
    std::error_code ignored;
    const bool isOwnTrace =
        path.filename() == "trace.csv" && fs::exists(path.parent_path() / "summary.json", ignored);
    const std::string suffix = lowerCase(path.extension().string());
    if (!isOwnTrace && (suffix == ".csv" || suffix == ".tsv" || suffix == ".log")) {
        return LogSource::Kind::Table;
    }
    return std::nullopt;
}

class SourceFinder {
public:
    SourceFinder(fs::path common, const Monitor& monitor) : common_(std::move(common)), stop_(monitor.stop) {}

    void addNamed(const fs::path& path) {
        std::error_code error;
        if (fs::is_directory(path, error)) {
            addFolder(path);
        } else if (fs::is_regular_file(path, error)) {
            add(path, namesEventFile(path) ? LogSource::Kind::Events : LogSource::Kind::Table, true);
            add(path.parent_path() / "hparams.yaml", LogSource::Kind::Settings, false);
        } else {
            throw UnreadableFile(path.string() + ": there is no such file or folder");
        }
    }

    std::vector<LogSource> take() {
        std::ranges::sort(sources_, {}, &LogSource::path);
        return std::move(sources_);
    }

private:
    /// Links may lead in a circle, or to a run that is there already, as one called "latest" does. So they
    /// come last.
    void addFolder(const fs::path& top) {
        std::deque<fs::path> waiting{top};
        for (std::error_code error; !waiting.empty();) {
            const fs::path folder = waiting.front();
            waiting.pop_front();
            if (!seen_.insert(fs::weakly_canonical(folder, error)).second) {
                continue;
            }
            for (fs::directory_iterator entry(folder, error), end; entry != end; entry.increment(error)) {
                throwIfStopped(stop_);
                if (entry->path().filename().string().starts_with('.')) {
                    continue;
                }
                if (entry->is_directory(error)) {
                    waiting.insert(entry->is_symlink(error) ? waiting.end() : waiting.begin(), entry->path());
                } else if (const std::optional<LogSource::Kind> kind = kindOfSource(entry->path())) {
                    add(entry->path(), *kind, false);
                }
            }
        }
    }

    void add(const fs::path& path, LogSource::Kind kind, bool isNamed) {
        std::error_code error;
        if (fs::is_regular_file(path, error) && seen_.insert(fs::weakly_canonical(path, error)).second) {
            sources_.push_back({path, path.lexically_relative(common_), kind, isNamed,
                                fs::file_size(path, error), fs::last_write_time(path, error)});
        }
    }

    fs::path common_;
    std::stop_token stop_;
    std::set<fs::path> seen_;
    std::vector<LogSource> sources_;
};

std::vector<std::string> wordsOfFolder(const LogSource& source) {
    return wordsOfName(source.name.parent_path().filename().string(), Digits::Keep);
}

/// Keras gives the training and the validation values folders of their own, and so does PyTorch's
/// add_scalars(), as "Loss_train".
bool isInFolderOfSplit(const LogSource& source) {
    const std::vector<std::string> words = wordsOfFolder(source);
    if (words.empty() || !namesSplit(words.back())) {
        return false;
    }
    return words.size() == 1 || (words.size() == 2 && isHigherBetter(words[0]).has_value());
}

/// The split becomes part of each metric's name. Keras counts the steps of its "epoch_" metrics in epochs.
void nameAfterSplit(Log& log, const std::string& split) {
    for (LogRecord& record : log.records) {
        if (log.metrics[record.metric].starts_with("epoch_")) {
            std::swap(record.epoch, record.step);
        }
    }
    for (std::string& metric : log.metrics) {
        metric.insert(0, split + "/");
    }
}

LogFile readSource(const LogSource& source, const Monitor& monitor) {
    if (source.kind == LogSource::Kind::Events) {
        LogFile file = readEventFile(source.path, monitor);
        if (isInFolderOfSplit(source)) {
            nameAfterSplit(file.logs[0], wordsOfFolder(source).back());
        }
        return file;
    }
    return source.isNamed || couldHeadLog(headingsOfFile(source.path)) ? readLogTable(source.path, monitor)
                                                                       : LogFile();
}

/// Without the path that it starts with.
std::string reasonIn(const InputError& error, const LogSource& source) {
    std::string_view message = error.what();
    if (message.starts_with(source.path.string())) {
        message.remove_prefix(source.path.string().size());
        message.remove_prefix(std::min(message.find_first_not_of(",: "), message.size()));
    }
    return asUtf8(message);
}

/// If they cannot be read, the run must not join others on the strength of them.
Hyperparameters settingsIn(const LogSource& source, std::vector<std::string>& notes) {
    try {
        return readHyperparameters(source.path);
    } catch (const InputError& error) {
        notes.push_back(asUtf8(source.name.string()) +
                        " is passed over, and its run stays apart: " + reasonIn(error, source) + ".");
        return {{"run", asUtf8(source.name.parent_path().filename().string())}};
    }
}

fs::path folderOfRun(const LogSource& source) {
    const bool isOfSplit = source.kind == LogSource::Kind::Events && isInFolderOfSplit(source);
    return isOfSplit ? source.name.parent_path().parent_path() : source.name.parent_path();
}

std::string nameOfRun(const LogSource& source, const LogFile& file, const Log& log) {
    static const std::set<std::string> sayNothing{"metrics",  "history",      "log",      "logs",
                                                  "training", "training_log", "progress", "results"};
    const std::string stem = source.name.stem().string();
    const bool stemTells =
        source.kind == LogSource::Kind::Table && !file.isExport && !sayNothing.contains(lowerCase(stem));
    std::vector<std::string> parts{folderOfRun(source).generic_string(), stemTells ? stem : "", log.run};
    std::erase(parts, "");
    return asUtf8(joined(parts, "/"));
}

} // namespace

fs::path commonFolderOf(const std::vector<fs::path>& paths) {
    std::error_code ignored;
    fs::path common = fs::is_directory(paths.at(0), ignored) ? paths[0] : paths[0].parent_path();
    for (const fs::path& path : paths) {
        while (common.has_relative_path() && std::ranges::mismatch(common, path).in1 != common.end()) {
            common = common.parent_path();
        }
    }
    return common;
}

std::vector<LogSource> findLogSources(const std::vector<fs::path>& paths, const Monitor& monitor) {
    SourceFinder finder(commonFolderOf(paths), monitor);
    for (const fs::path& path : paths) {
        finder.addNamed(path);
    }
    return finder.take();
}

bool isLogFile(const fs::path& path, bool mustBeSure) {
    if (std::error_code ignored; !fs::is_regular_file(path, ignored)) {
        return false;
    }
    if (kindOfSource(path) == LogSource::Kind::Table) {
        return (mustBeSure ? surelyHeadLog : couldHeadLog)(headingsOfFile(path));
    }
    return namesEventFile(path);
}

LogFolder::LogFolder(std::vector<LogSource> sources, const LogFolder* earlier, const Monitor& monitor)
    : sources_(std::move(sources)) {
    read(earlier, monitor);
    sortIntoRuns();
}

void LogFolder::read(const LogFolder* earlier, const Monitor& monitor) {
    for (const LogSource& source : sources_) {
        const auto report = [&](double share) {
            monitor.report((real(files_.size()) + share) / real(sources_.size()));
        };
        std::shared_ptr<const LogFile> file;
        if (earlier != nullptr) {
            const auto same = std::ranges::lower_bound(earlier->sources_, source.path, {}, &LogSource::path);
            if (same != earlier->sources_.end() && *same == source) {
                file = earlier->files_[static_cast<std::size_t>(same - earlier->sources_.begin())];
            }
        }
        try {
            if (!file && source.kind != LogSource::Kind::Settings) {
                file = std::make_shared<const LogFile>(readSource(source, {monitor.stop, report}));
            }
        } catch (const InputError& error) {
            if (source.isNamed) {
                throw;
            }
            file = std::make_shared<const LogFile>(
                LogFile{.notes = {"is left out: " + reasonIn(error, source)}});
        }
        for (const std::string& note : file ? std::span(file->notes) : std::span<const std::string>()) {
            notes_.push_back(asUtf8(source.name.string()) + " " + note + ".");
        }
        files_.push_back(std::move(file));
    }
}

void LogFolder::sortIntoRuns() {
    std::map<fs::path, Hyperparameters> settings;
    std::map<std::string, RunLogs> runs;
    std::map<std::string, LogSource::Kind> kinds;
    using enum LogSource::Kind;
    // A run that has both event files and a table has logged everything twice, and only the event files have
    // the times.
    for (const LogSource::Kind kind : {Settings, Events, Table}) {
        for (std::size_t s = 0; s < sources_.size(); ++s) {
            const LogSource& source = sources_[s];
            if (source.kind == kind && kind == Settings) {
                settings[folderOfRun(source)] = settingsIn(source, notes_);
            } else if (source.kind == kind) {
                for (const Log& log : files_[s]->logs) {
                    const std::string name = nameOfRun(source, *files_[s], log);
                    if (!log.records.empty() && kinds.try_emplace(name, kind).first->second == kind) {
                        runs.try_emplace(name, RunLogs{{name, settings[folderOfRun(source)]}})
                            .first->second.logs.push_back(&log);
                    }
                }
            }
        }
    }
    for (auto& [name, run] : runs) {
        runs_.push_back(std::move(run));
    }
    std::ranges::stable_sort(runs_, precedesNaturally, &RunLogs::name);
}

} // namespace crescendo
