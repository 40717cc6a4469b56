#include "core/experiment/experiment_file.h"

#include "core/data/readers/read_files.h"
#include "core/experiment/cases.h"
#include "core/experiment/comments.h"
#include "core/experiment/inputs.h"
#include "core/experiment/paths.h"
#include "core/experiment/plan.h"
#include "core/support/files.h"
#include "core/support/text.h"

#include <toml++/toml.h>

namespace crescendo {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t mostFileBytes = 64'000'000;
const std::vector<std::string> singleTables{"logs", "data", "problem", "budget", "compare", "figure"};
const std::vector<std::string> tableLists{"case", "run", "plot", "claim"};

class Parser {
public:
    explicit Parser(ExperimentFile& file) : file_(file) {}

    void read(const toml::table& root) {
        checkFormat(root);
        for (const auto& [name, node] : root) {
            const std::string key(name.str());
            if (std::vector<Settings>* list = file_.experiment.listNamed(key)) {
                readArray(key, node, *list);
            } else if (std::ranges::count(singleTables, key) > 0) {
                file_.experiment.tableAt({key}) = readTable(node, {key}, "[" + key + "]");
            } else if (key == "checksums") {
                readChecksums(node);
            } else if (node.is_table() || node.is_array_of_tables()) {
                std::vector<std::string> known = singleTables;
                known.insert(known.end(), tableLists.begin(), tableLists.end());
                refuse(node, {.key = key},
                       "unknown table; the nearest is " + inQuotes(nearestWord(key, known)));
            } else if (key != "format") {
                file_.experiment.general.set(key, convert(node, {.key = key}));
            }
        }
    }

private:
    [[noreturn]] void refuse(const toml::node& node, const Place& place, const std::string& reason,
                             const Value& value = {}) {
        file_.lines[place] = node.source().begin.line;
        throw SettingError(place, value, reason);
    }

    void checkFormat(const toml::table& root) {
        const toml::node* node = root.get("format");
        const Place place{.key = "format"};
        if (node == nullptr) {
            return;
        }
        const Value version = convert(*node, place);
        if (version.isNumber() && version.number() > formatVersion) {
            refuse(*node, place,
                   "the file comes from a newer Crescendo; this one reads formats up to " +
                       std::to_string(formatVersion),
                   version);
        }
        if (version != Value(formatVersion)) {
            refuse(*node, place, "must be " + std::to_string(formatVersion), version);
        }
    }

    void readChecksums(const toml::node& node) {
        const Settings table = readTable(node, {"checksums"}, "[checksums]");
        for (const auto& [path, checksum] : table.entries()) {
            if (!checksum.isText()) {
                throw SettingError({"checksums", -1, path}, checksum,
                                   "must be text; remove the line to accept the file as it is");
            }
            file_.checksums[path] = checksum.text();
        }
    }

    void readArray(const std::string& section, const toml::node& node, std::vector<Settings>& tables) {
        if (!node.is_array()) {
            refuse(node, {.key = section}, "must be written with double brackets, as [[" + section + "]]");
        }
        for (const toml::node& item : *node.as_array()) {
            tables.push_back(
                readTable(item, {section, static_cast<int>(tables.size())}, "[[" + section + "]]"));
        }
    }

    Settings readTable(const toml::node& node, const Place& place, const std::string& heading) {
        if (!node.is_table()) {
            refuse(node, {.key = place.section}, "must be a table under the heading " + heading);
        }
        return convert(node, place).table();
    }

    Value convert(const toml::node& node, const Place& place) {
        file_.lines.try_emplace(place, node.source().begin.line);
        if (const toml::table* table = node.as_table()) {
            Settings settings;
            for (const auto& [key, item] : *table) {
                settings.set(key.str(), convert(item, place.inside(key.str())));
            }
            return settings;
        }
        if (const toml::array* array = node.as_array()) {
            Value::List list;
            for (const toml::node& item : *array) {
                list.push_back(convert(item, place));
            }
            return list;
        }
        if (node.is_number()) {
            return node.is_integer() ? real(node.as_integer()->get()) : node.as_floating_point()->get();
        }
        if (node.is_boolean()) {
            return node.as_boolean()->get();
        }
        if (!node.is_string()) {
            refuse(node, place, "a date or time is no setting; put it in quotes to make it text");
        }
        return node.as_string()->get();
    }

    ExperimentFile& file_;
};

/// For the usual reasons that a file is no TOML.
std::string remedyFor(std::string_view text, std::size_t lineNumber, const std::string& name) {
    for (std::size_t line = 1; line < lineNumber; ++line) {
        text.remove_prefix(text.find('\n') + 1);
    }
    const std::string_view line = text.substr(0, text.find('\n'));
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos) {
        return lowerCase(name).ends_with(".toml") ? ""
                                                  : "; a data file goes after an experiment, as --data FILE";
    }
    const std::string_view value = trimmed(line.substr(equals + 1));
    const bool isBare = !value.empty() && value.find_first_of("\"'[{#") == std::string_view::npos &&
                        !parseNumber(value) && value != "true" && value != "false";
    return isBare ? "; text and formulas need quotes, as in " + inQuotes(value) : "";
}

/// Empty for a file that is gone or is no text, which must not keep anyone from saving.
std::string textIfReadable(const fs::path& path) {
    try {
        const std::string text = path.empty() ? "" : readWhole(path, mostFileBytes);
        return isUtf8(text) ? text : "";
    } catch (const InputError&) {
        return {};
    }
}

/// Known keys come in the order of their parameters.
std::string formatTable(const Experiment& experiment, const Place& place) {
    const Parameters& parameters = parametersAt(experiment, place);
    std::vector<Settings::Entry> entries = experiment.tableAt(place).entries();
    std::ranges::stable_sort(entries, {}, [&](const Settings::Entry& entry) {
        return std::ranges::find(parameters, entry.key, &Parameter::key) - parameters.begin();
    });
    std::string text;
    for (const auto& [key, value] : entries) {
        text += key + " = " + value.toToml() + "\n";
    }
    return text;
}

} // namespace

std::optional<std::size_t> ExperimentFile::lineOf(const Place& place) const {
    const Place outer{place.section, place.index, place.key.substr(0, place.key.find('.'))};
    for (const Place& candidate : {place, outer, Place{place.section, place.index}}) {
        if (const auto found = lines.find(candidate); found != lines.end()) {
            return found->second;
        }
    }
    return std::nullopt;
}

std::string ExperimentFile::explain(const std::exception& error) const {
    const auto* setting = dynamic_cast<const SettingError*>(&error);
    if (setting == nullptr) {
        return error.what();
    }
    const std::optional<std::size_t> line = lineOf(setting->place());
    return name + (line ? ", line " + std::to_string(*line) : "") + ": " + error.what();
}

std::vector<std::string> ExperimentFile::changesIn(FileChecksums present) const {
    for (const char* key : runPathKeys) {
        for (const std::string& path : filesNamed(experiment, key)) {
            if (checksums.contains(path)) {
                present[path] = checksumIfReadable(path);
            }
        }
    }
    std::vector<std::string> warnings;
    for (const auto& [path, checksum] : present) {
        if (const auto saved = checksums.find(path); saved != checksums.end() && saved->second != checksum) {
            warnings.push_back(path +
                               " has changed since the experiment was saved, so the results may differ");
        }
    }
    return warnings;
}

std::vector<std::string> ExperimentFile::missingFiles() const {
    std::vector<std::string> missing;
    Experiment copy = experiment;
    changePaths(copy, [&](const std::string& path) {
        if (std::error_code error; !fs::exists(path, error) && !error) {
            missing.push_back(path);
        }
        return path;
    });
    return missing;
}

void ExperimentFile::relocate(const std::string& missing, const fs::path& found) {
    const std::vector<std::string> all = missingFiles();
    changePaths(experiment, [&](const std::string& path) {
        const fs::path moved = path == missing ? found : found.parent_path() / fs::path(path).filename();
        const bool isAmbiguous = path != missing && std::ranges::any_of(all, [&](const fs::path& other) {
                                     return other != path && other.filename() == moved.filename();
                                 });
        if (std::error_code ignored;
            std::ranges::count(all, path) == 0 || isAmbiguous || !fs::exists(moved, ignored)) {
            return path;
        }
        if (checksums.contains(path)) {
            checksums[absolutePath(moved)] = checksums[path];
        }
        return absolutePath(moved);
    });
}

ExperimentFile parseExperiment(std::string_view text, const std::string& name, const fs::path& folder) {
    ExperimentFile file{.name = name};
    try {
        Parser(file).read(toml::parse(text));
        planOf(file.experiment);
    } catch (const toml::parse_error& error) {
        throw InputError(name + ", line " + std::to_string(error.source().begin.line) + ": not valid TOML: " +
                         std::string(error.description()) + remedyFor(text, error.source().begin.line, name));
    } catch (const SettingError& error) {
        throw InputError(file.explain(error));
    }
    changePaths(file.experiment, [&](const std::string& path) { return resolvedPath(path, folder); });
    for (const auto& [path, checksum] : std::exchange(file.checksums, {})) {
        file.checksums[absolutePath(folder / path)] = checksum;
    }
    return file;
}

ExperimentFile readExperiment(const fs::path& path) {
    return parseExperiment(readWhole(path, mostFileBytes), path.string(), fs::absolute(path).parent_path());
}

Settings::Entry parseSetting(const std::string& text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) {
        throw InputError(inQuotes(text) + " is not KEY=VALUE");
    }
    Settings::Entry entry{std::string(trimmed(text.substr(0, equals))), text.substr(equals + 1)};
    try {
        ExperimentFile file;
        Parser(file).read(toml::parse("[data]\nvalue = " + entry.value.text()));
        entry.value = file.experiment.data["value"];
    } catch (const toml::parse_error&) {
        return entry;
    }
    return entry;
}

void applySettings(Experiment& experiment, const std::vector<std::string>& settings) {
    for (const std::string& text : settings) {
        const auto [name, value] = parseSetting(text);
        const std::size_t dot = name.find('.');
        const std::string section = dot == std::string::npos ? "" : name.substr(0, dot);
        if (!section.empty() && std::ranges::count(singleTables, section) == 0) {
            throw InputError(inQuotes(text) + ": the key must be one at the top of the file, or start with " +
                             joined(singleTables, "., ") + ".");
        }
        if (name == "format") {
            throw InputError(inQuotes(text) + ": the format is the file's own, and no setting");
        }
        experiment.tableAt({section}).set(name.substr(dot + 1), value == Value("") ? Value() : value);
        if (experiment.data.contains("guessed")) {
            experiment.data.set("guessed", guessesLeft(experiment.data["guessed"], name));
        }
    }
    planOf(experiment);
    changePaths(experiment, [](const std::string& path) { return resolvedPath(path); });
}

std::string formatExperiment(Experiment experiment, const fs::path& folder, const FileChecksums& checksums) {
    FileChecksums own;
    changePaths(experiment, [&](const std::string& path) {
        if (const auto known = checksums.find(path); known != checksums.end() && !known->second.empty()) {
            own[portablePath(path, folder)] = known->second;
        }
        return portablePath(path, folder);
    });
    std::string text = "format = " + std::to_string(formatVersion) + "\n" + formatTable(experiment, {});
    for (const std::string& section : singleTables) {
        if (const std::string body = formatTable(experiment, {section}); !body.empty()) {
            text.append("\n[").append(section).append("]\n").append(body);
        }
    }
    for (const std::string& section : tableLists) {
        for (int i = 0; i < std::ssize(*experiment.listNamed(section)); ++i) {
            text += "\n[[" + section + "]]\n" + formatTable(experiment, {section, i});
        }
    }
    text += own.empty() ? "" : "\n[checksums]\n";
    for (const auto& [path, checksum] : own) {
        text += Value(path).toToml() + " = " + Value(checksum).toToml() + "\n";
    }
    return text;
}

void writeExperiment(const Experiment& experiment, const fs::path& path, const FileChecksums& checksums,
                     const fs::path& earlier) {
    refuseToOverwriteInput(experiment, path);
    const std::string text = formatExperiment(experiment, fs::absolute(path).parent_path(), checksums);
    if (!isUtf8(text)) {
        throw InputError(path.string() +
                         ": cannot be saved, because the data's path is not UTF-8; rename that file");
    }
    writeAtomically(path, withCommentsOf(textIfReadable(earlier), text));
}

} // namespace crescendo
