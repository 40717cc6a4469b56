#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <vector>

namespace crescendo {

/// Bytes from a file. A damaged or cut file throws an InputError that starts with the stream's name.
class ByteStream {
public:
    virtual ~ByteStream() = default;

    /// Fills the buffer, unless the bytes end first. Returns their number.
    virtual std::size_t read(std::span<char> buffer) = 0;

    /// The share of the file on disk that has been read.
    virtual double progress() const = 0;
};

/// A file on disk, and what messages call it.
struct NamedPath {
    std::filesystem::path path;
    std::string name;
};

std::unique_ptr<ByteStream> openPlain(const NamedPath& file);
std::unique_ptr<ByteStream> openGzip(const NamedPath& file);

/// For bz2, xz and zstd.
std::unique_ptr<ByteStream> openCompressed(const NamedPath& file);

/// For zip and tar.
std::vector<std::string> membersOf(const NamedPath& archive);
std::unique_ptr<ByteStream> openMember(const NamedPath& archive, const std::string& member);

} // namespace crescendo
