#pragma once

#include "core/support/files.h"

#include <functional>
#include <map>

namespace crescendo {

/// Replaces a set of files in a folder together. All are written as drafts inside the folder first, and then
/// renamed under a lock, so that neither a full disk nor a second process leaves a mixture. Other files stay.
class FolderUpdate {
public:
    explicit FolderUpdate(std::filesystem::path folder) : folder_(std::move(folder)) {}

    /// The draft of that file, which the first call makes.
    AtomicFile& draft(const std::string& name);

    /// Calls `makeRoom` under the lock, just before the drafts take their places.
    void commit(const std::function<void()>& makeRoom);

    bool replaces(const std::string& name) const { return drafts_.contains(name); }

private:
    std::filesystem::path folder_;
    std::map<std::string, AtomicFile> drafts_;
};

} // namespace crescendo
