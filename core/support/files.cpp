#include "core/support/files.h"

#include "core/platform/platform.h"
#include "core/support/errors.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>

namespace crescendo {

namespace fs = std::filesystem;

FileHandle openForReading(const fs::path& path) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) {
        throw UnreadableFile(path.string() + ": this is a folder, not a file");
    }
    FileHandle file(std::fopen(path.c_str(), "rbe"));
    if (!file) {
        throw UnreadableFile(path.string() + ": cannot be read: " + std::generic_category().message(errno));
    }
    return file;
}

std::size_t readBlock(const FileHandle& file, const fs::path& path, std::span<char> block) {
    const std::size_t count = std::fread(block.data(), 1, block.size(), file.get());
    if (std::ferror(file.get()) != 0) {
        throw UnreadableFile(path.string() + ": cannot be read: " + std::generic_category().message(errno));
    }
    return count;
}

std::string readWhole(const fs::path& path, std::size_t limit) {
    const FileHandle file = openForReading(path);
    std::string text;
    std::string block(std::size_t{1} << 16U, '\0');
    while (std::feof(file.get()) == 0) {
        text.append(block, 0, readBlock(file, path, block));
        if (text.size() > limit) {
            throw UnreadableFile(path.string() + ": too large for a file of this kind");
        }
    }
    return text;
}

AtomicFile::AtomicFile(fs::path target, Survives survives)
    : target_(std::move(target)), destination_(target_), survives_(survives) {
    std::error_code ignored;
    const fs::file_status status = fs::status(target_, ignored);
    if (fs::exists(status)) {
        if (!fs::is_regular_file(status)) {
            throw std::runtime_error("cannot write " + target_.string() + ": it is not an ordinary file");
        }
        destination_ = fs::canonical(target_); // A symbolic link stays one.
    }
    // Processes on several machines may share the folder, so a process number would not be unique.
    std::random_device random;
    const fs::path folder = fs::absolute(destination_).parent_path();
    draft_ = folder / (".crescendo-" + std::to_string(random()) + std::to_string(random()) + ".part");

    // Where the file system allows it the draft has no name until it is whole, so a crash leaves no litter.
    int descriptor = platform::openNameless(folder);
    nameless_ = descriptor >= 0;
    descriptor = nameless_ ? descriptor : open(draft_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    file_.reset(descriptor < 0 ? nullptr : fdopen(descriptor, "wb"));
    if (!file_) {
        fail(errno);
    }
    if (fs::exists(status)) {
        fchmod(descriptor, static_cast<mode_t>(status.permissions()));
    }
}

AtomicFile::~AtomicFile() {
    std::error_code ignored;
    fs::remove(draft_, ignored);
}

void AtomicFile::write(std::string_view bytes) {
    if (std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size()) {
        fail(errno);
    }
}

void AtomicFile::flush() {
    if (std::fflush(file_.get()) != 0 ||
        (survives_ == Survives::PowerCut && fsync(fileno(file_.get())) != 0)) {
        fail(errno);
    }
}

void AtomicFile::commit() {
    flush();
    if ((nameless_ && !platform::giveName(fileno(file_.get()), draft_)) ||
        std::fclose(file_.release()) != 0 || std::rename(draft_.c_str(), destination_.c_str()) != 0) {
        fail(errno);
    }
}

void AtomicFile::fail(int error) const {
    throw std::runtime_error("cannot write " + target_.string() + ": " +
                             std::generic_category().message(error));
}

void writeAtomically(const fs::path& path, std::string_view bytes, AtomicFile::Survives survives) {
    AtomicFile file(path, survives);
    file.write(bytes);
    file.commit();
}

void makeFolder(const fs::path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) {
        throw std::runtime_error("cannot make the folder " + folder.string() + ": " + error.message());
    }
}

} // namespace crescendo
