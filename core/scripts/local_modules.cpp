#include "core/scripts/local_modules.h"

#include "core/data/checksum.h"
#include "core/support/errors.h"
#include "core/support/files.h"
#include "core/support/text.h"

#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

namespace crescendo {
namespace {

namespace fs = std::filesystem;

/// With this module a script can import anything, by a name that it computes.
constexpr const char* importsByName = "importlib";

bool isPythonFile(const fs::path& path) {
    std::error_code ignored;
    return path.extension() == ".py" && fs::is_regular_file(path, ignored);
}

std::vector<std::string> piecesOf(const std::string& text, char separator) {
    std::vector<std::string> pieces;
    std::istringstream stream(text);
    for (std::string piece; std::getline(stream, piece, separator);) {
        pieces.push_back(piece);
    }
    return pieces;
}

/// The "a" of " a.b as c".
std::string firstNameIn(std::string_view text) {
    text = trimmed(text);
    return std::string(text.substr(0, text.find_first_of(". \t\\/")));
}

/// The a and d of "import a.b as c, d", and the a of "from a import b".
std::vector<std::string> namesImportedBy(std::string_view statement) {
    // What follows a colon, as in "try: import a", is a statement too.
    statement = trimmed(statement.substr(statement.rfind(':') + 1));
    const std::string keyword = firstNameIn(statement);
    const std::string rest(statement.substr(keyword.size()));
    std::vector<std::string> names;
    if (keyword == "from") {
        names.push_back(firstNameIn(rest));
    } else if (keyword == "import") {
        for (const std::string& item : piecesOf(rest, ',')) {
            names.push_back(firstNameIn(item));
        }
    }
    std::erase(names, ""); // A relative import stays within its package, which counts as a whole.
    return names;
}

std::set<std::string> namesImportedIn(const fs::path& file) {
    constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";
    std::set<std::string> names;
    std::ifstream stream(file);
    std::string joinedLines;
    for (std::string line; std::getline(stream, line);) {
        line.erase(0, line.starts_with(byteOrderMark) ? byteOrderMark.size() : 0);
        joinedLines += trimmed(std::string_view(line).substr(0, line.find('#')));
        if (joinedLines.ends_with('\\')) {
            joinedLines.back() = ' ';
            continue;
        }
        if (joinedLines.find("__import__") != std::string::npos) {
            names.insert(importsByName);
        }
        for (const std::string& statement : piecesOf(joinedLines, ';')) {
            const std::vector<std::string> found = namesImportedBy(statement);
            names.insert(found.begin(), found.end());
        }
        joinedLines.clear();
    }
    return names;
}

/// The module's file, and all of the package of that name.
std::vector<fs::path> filesOfModule(const fs::path& folder, const std::string& name) {
    std::vector<fs::path> files{folder / (name + ".py")};
    std::error_code ignored;
    for (fs::recursive_directory_iterator entry(folder / name, ignored), end; entry != end;
         entry.increment(ignored)) {
        files.push_back(entry->path());
    }
    std::erase_if(files, [](const fs::path& file) { return !isPythonFile(file); });
    return files;
}

/// All modules and packages in the folder.
std::vector<fs::path> importableFiles(const fs::path& folder) {
    std::vector<fs::path> files;
    std::error_code ignored;
    for (fs::directory_iterator entry(folder, ignored), end; entry != end; entry.increment(ignored)) {
        if (isPythonFile(entry->path()) || isPythonFile(entry->path() / "__init__.py")) {
            std::ranges::copy(filesOfModule(folder, entry->path().stem().string()),
                              std::back_inserter(files));
        }
    }
    return files;
}

std::string checksumOfModules(const std::string& path,
                              const std::function<std::string(const std::string&)>& checksumOfModule) {
    const fs::path folder = fs::path(path).parent_path();
    std::string listing;
    for (const std::string& file : localModulesOf(path)) {
        listing += fs::path(file).lexically_relative(folder).string() + " " + checksumOfModule(file) + "\n";
    }
    return listing.empty() ? "" : checksumOf(listing);
}

} // namespace

std::vector<std::string> localModulesOf(const std::string& path) {
    if (!isPythonFile(path)) {
        return {};
    }
    std::set<std::string> names;
    std::set<std::string> files;
    for (std::vector<fs::path> unread{path}; !unread.empty();) {
        const fs::path file = unread.back();
        unread.pop_back();
        for (const std::string& name : namesImportedIn(file)) {
            if (!names.insert(name).second) {
                continue;
            }
            const fs::path folder = fs::path(path).parent_path();
            for (const fs::path& found :
                 name == importsByName ? importableFiles(folder) : filesOfModule(folder, name)) {
                files.insert(found.string());
                unread.push_back(found);
            }
        }
    }
    files.erase(path);
    return {files.begin(), files.end()};
}

std::string checksumOfLocalModules(const std::string& path) {
    return checksumOfModules(path, checksumIfReadable);
}

ScriptSnapshot snapshotOfScript(const std::string& path) {
    constexpr std::size_t mostBytes = 256'000'000;
    std::map<std::string, std::string> files;
    const auto read = [&](const std::string& file) {
        try {
            return checksumOf(files.emplace(file, readWhole(file, mostBytes)).first->second);
        } catch (const InputError&) {
            return std::string(); // Whoever needs the file says why it cannot be read.
        }
    };
    std::string checksum = read(path);
    checksum += checksumOfModules(path, read);
    return {std::make_shared<const std::map<std::string, std::string>>(std::move(files)), checksum};
}

std::string checksumWithLocalModules(const std::string& path) {
    return checksumIfReadable(path) + checksumOfLocalModules(path);
}

} // namespace crescendo
