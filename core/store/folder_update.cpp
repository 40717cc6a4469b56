#include "core/store/folder_update.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>

namespace crescendo {
namespace {

/// On the folder itself, so that no file is left behind. Where the file system cannot lock, as some network
/// ones, there is no lock.
class FolderLock {
public:
    explicit FolderLock(const std::filesystem::path& folder)
        : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
        while (descriptor_ >= 0 && flock(descriptor_, LOCK_EX) != 0 && errno == EINTR) {
        }
    }
    FolderLock(const FolderLock&) = delete;
    FolderLock& operator=(const FolderLock&) = delete;
    ~FolderLock() {
        if (descriptor_ >= 0) {
            close(descriptor_);
        }
    }

private:
    int descriptor_;
};

} // namespace

AtomicFile& FolderUpdate::draft(const std::string& name) {
    return drafts_.try_emplace(name, folder_ / name).first->second;
}

void FolderUpdate::commit(const std::function<void()>& makeRoom) {
    for (auto& [name, file] : drafts_) {
        file.flush();
    }
    const FolderLock lock(folder_);
    makeRoom();
    for (auto& [name, file] : drafts_) {
        file.commit();
    }
}

} // namespace crescendo
