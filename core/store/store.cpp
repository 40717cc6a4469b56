#include "core/store/store.h"

#include "core/data/checksum.h"
#include "core/store/sealed.h"
#include "core/support/environment.h"
#include "core/support/errors.h"
#include "core/support/files.h"
#include "core/support/memory.h"
#include "core/support/numbers.h"
#include "core/support/text.h"

#include <algorithm>

namespace crescendo {
namespace {

namespace fs = std::filesystem;

constexpr double largestEntry = 256e6;
constexpr const char* entrySuffix = ".entry";

struct Entry {
    fs::path path;
    double bytes = 0;
    fs::file_time_type used;
};

/// A file takes whole blocks.
double bytesOnDisk(std::size_t size) {
    return 4096 * std::ceil(real(size) / 4096);
}

/// Other processes may remove entries meanwhile, so errors only leave some out.
std::vector<Entry> entriesIn(const fs::path& folder) {
    std::vector<Entry> entries;
    std::error_code error;
    for (fs::recursive_directory_iterator file(folder, error), end; !error && file != end;
         file.increment(error)) {
        std::error_code gone;
        const std::uintmax_t size = file->path().extension() == entrySuffix ? file->file_size(gone) : 0;
        if (file->path().extension() == entrySuffix && !gone) {
            entries.push_back({file->path(), bytesOnDisk(size), file->last_write_time(gone)});
        }
    }
    return entries;
}

double totalBytes(const std::vector<Entry>& entries) {
    double total = 0;
    for (const Entry& entry : entries) {
        total += entry.bytes;
    }
    return total;
}

fs::path folderFromEnvironment(const char* variable) {
    const std::string value = environmentVariable(variable).value_or("");
    return value.starts_with('/') ? value : "";
}

} // namespace

Store::Store(fs::path folder, double mostBytes) : folder_(std::move(folder)), mostBytes_(mostBytes) {}

std::shared_ptr<Store> Store::ofUser() {
    const fs::path cache = folderFromEnvironment("XDG_CACHE_HOME");
    const fs::path home = folderFromEnvironment("HOME");
    if (cache.empty() && home.empty()) {
        return nullptr;
    }
    return std::make_shared<Store>((cache.empty() ? home / ".cache" : cache) / "crescendo" / "results",
                                   bytesFromEnvironment("CRESCENDO_CACHE_MB").value_or(2e9));
}

bool Store::admits(double bytes) const {
    return bytes <= std::min(largestEntry / 2, mostBytes_ / 8);
}

fs::path Store::pathOf(const std::string& hash) const {
    return folder_ / hash.substr(0, 1) / (hash + entrySuffix);
}

std::optional<std::string> Store::read(std::string_view key) const {
    const fs::path path = pathOf(checksumOf(key));
    try {
        std::string contents(
            unsealed(readWhole(path, static_cast<std::size_t>(largestEntry)), path.string()));
        std::error_code readOnly;
        fs::last_write_time(path, fs::file_time_type::clock::now(), readOnly);
        return contents;
    } catch (const InputError&) {
        return std::nullopt;
    }
}

void Store::write(std::string_view key, std::string_view contents) {
    if (!admits(real(contents.size()))) {
        return;
    }
    const std::string hash = checksumOf(key);
    try {
        makeFolder(pathOf(hash).parent_path());
        writeAtomically(pathOf(hash), sealed(contents), AtomicFile::Survives::CrashOfProgram);
    } catch (const std::runtime_error& error) {
        const std::scoped_lock lock(mutex_);
        failure_ = failure_.value_or("results are not being stored for reuse: " + std::string(error.what()));
        return;
    }
    // Listing the folder is slow, so the hash draws lots: on average once for each hundredth of the limit
    // that is written, by whichever process. Pruning leaves a tenth free.
    const double lot = std::ldexp(real(std::stoul(hash.substr(1, 8), nullptr, 16)), -32);
    if (lot < 100 * bytesOnDisk(contents.size()) / mostBytes_) {
        prune();
    }
}

void Store::prune() const {
    std::vector<Entry> entries = entriesIn(folder_);
    std::ranges::sort(entries, std::greater(), &Entry::used);
    for (double total = totalBytes(entries); total > 0.9 * mostBytes_; entries.pop_back()) {
        std::error_code gone;
        fs::remove(entries.back().path, gone);
        total -= entries.back().bytes;
    }
}

std::string Store::takeFailure() {
    const std::scoped_lock lock(mutex_);
    return failure_ ? std::exchange(*failure_, {}) : "";
}

Store::Usage Store::usage() const {
    const std::vector<Entry> entries = entriesIn(folder_);
    return {entries.size(), totalBytes(entries)};
}

void Store::clear() const {
    for (const Entry& entry : entriesIn(folder_)) {
        std::error_code error;
        fs::remove(entry.path, error);
        if (error) {
            throw std::runtime_error("cannot remove " + entry.path.string() + ": " + error.message());
        }
    }
}

} // namespace crescendo
