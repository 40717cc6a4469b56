#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace crescendo {

struct FileCloser {
    void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using FileHandle = std::unique_ptr<std::FILE, FileCloser>;

/// Throws an InputError that says why the file cannot be read.
FileHandle openForReading(const std::filesystem::path& path);

/// Fills `block` as far as the file goes, and gives the count. Throws an InputError if reading fails.
std::size_t readBlock(const FileHandle& file, const std::filesystem::path& path, std::span<char> block);

/// Throws an InputError if the file cannot be read or has more than `limit` bytes.
std::string readWhole(const std::filesystem::path& path, std::size_t limit);

/// Writes beside the target and renames on commit(), so the target is always whole: old or new.
/// Failures throw a std::runtime_error that names the file and the cause.
class AtomicFile {
public:
    /// To survive a power cut, commit() has to wait for the disk.
    enum class Survives : std::uint8_t { CrashOfProgram, PowerCut };

    explicit AtomicFile(std::filesystem::path target, Survives survives = Survives::PowerCut);
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;
    ~AtomicFile();

    void write(std::string_view bytes);
    /// Brings what is written to the disk, so that a later commit() has little left that can fail.
    void flush();
    void commit();

private:
    [[noreturn]] void fail(int error) const;

    std::filesystem::path target_;
    std::filesystem::path destination_;
    std::filesystem::path draft_;
    FileHandle file_;
    Survives survives_;
    bool nameless_ = false;
};

void writeAtomically(const std::filesystem::path& path, std::string_view bytes,
                     AtomicFile::Survives survives = AtomicFile::Survives::PowerCut);

/// With its parents. Throws a std::runtime_error that names it and the cause.
void makeFolder(const std::filesystem::path& folder);

} // namespace crescendo
