#include "core/experiment/paths.h"

#include "core/support/environment.h"

#include <algorithm>

namespace crescendo {
namespace {

namespace fs = std::filesystem;

} // namespace

fs::path withHome(const std::string& path) {
    const std::optional<std::string> home = environmentVariable("HOME");
    return home && path.starts_with("~/") ? *home + path.substr(1) : path;
}

std::string absolutePath(const fs::path& given) {
    const fs::path path = fs::absolute(given);
    std::error_code error;
    const fs::path parent = fs::weakly_canonical(path.parent_path(), error);
    return (error ? path : parent / path.filename()).string();
}

std::string resolvedPath(const std::string& written, const fs::path& folder) {
    return absolutePath(folder / withHome(written));
}

std::string portablePath(const fs::path& path, const fs::path& folder) {
    std::error_code error;
    const fs::path relative = fs::relative(path.parent_path(), folder, error) / path.filename();
    const bool nearby = !error && !folder.empty() && std::ranges::count(relative, fs::path("..")) <= 1;
    return (nearby ? relative.lexically_normal() : path).string();
}

} // namespace crescendo
