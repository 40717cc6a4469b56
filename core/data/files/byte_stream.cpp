#include "core/data/files/byte_stream.h"

#include "core/data/files/inflater.h"
#include "core/data/limits.h"
#include "core/support/errors.h"
#include "core/support/files.h"
#include "core/support/numbers.h"
#include "core/support/text.h"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <cerrno>
#include <clocale>

namespace crescendo {
namespace {

constexpr std::size_t chunkBytes = std::size_t{1} << 17U;

/// Tapes and some transfers add these after a compressed file. Anything else there is a stream that is lost.
bool isTrailingPadding(char byte) {
    return byte == '\0' || byte == '\n' || byte == '\r';
}

class FileStream : public ByteStream {
public:
    explicit FileStream(const NamedPath& file)
        : name_(file.name), size_(real(std::filesystem::file_size(file.path))) {}

protected:
    const std::string& name() const { return name_; }
    double share(std::int64_t offset) const { return size_ > 0 ? std::min(1.0, real(offset) / size_) : 1; }

    [[noreturn]] void damaged(const char* detail) const {
        const std::string_view reason = detail != nullptr ? detail : "cannot be unpacked";
        const std::size_t afterPath =
            reason.starts_with('/') || reason.starts_with(name_) ? reason.rfind(": ") + 2 : 0;
        throw InputError(name_ + ": the compressed file is damaged or incomplete (" +
                         std::string(reason.substr(afterPath)) + ")");
    }

    std::size_t unpacked(std::size_t bytes, std::int64_t packedSoFar) {
        unpacked_ += real(bytes);
        if (unpacked_ > real(limits::freeExpansionBytes) &&
            unpacked_ > real(limits::expansionRatio) * real(packedSoFar)) {
            throw InputError(name_ + ": it expands to over " + formatBytes(real(limits::freeExpansionBytes)) +
                             " and over " + formatCount(limits::expansionRatio) +
                             " times its size, which is the limit; unpack it first");
        }
        return bytes;
    }

private:
    std::string name_;
    double size_;
    double unpacked_ = 0;
};

class PlainStream final : public FileStream {
public:
    explicit PlainStream(const NamedPath& file) : FileStream(file), file_(openForReading(file.path)) {}

    std::size_t read(std::span<char> buffer) override {
        const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file_.get());
        if (std::ferror(file_.get()) != 0) {
            throw InputError(name() + ": cannot be read: " + std::generic_category().message(errno));
        }
        return count;
    }
    double progress() const override { return share(ftello(file_.get())); }

private:
    FileHandle file_;
};

/// Through zlib, because libarchive does not verify a gzip file's checksum, and not through gzread(), which
/// takes a later stream with a damaged start for the end of the file.
class GzipStream final : public FileStream {
public:
    explicit GzipStream(const NamedPath& file) : FileStream(file), source_(file), block_(chunkBytes) {}

    std::size_t read(std::span<char> buffer) override {
        std::span<char> room = buffer;
        while (!room.empty() && findInput()) {
            const bool fileEnded = input_.empty();
            const Inflater::State state = inflater_.inflate(input_, room);
            if (state == Inflater::State::Damaged) {
                damaged(inflater_.fault());
            }
            if (state == Inflater::State::Unfinished && fileEnded && !room.empty()) {
                damaged("it is cut short");
            }
            insideStream_ = state == Inflater::State::Unfinished;
            if (!insideStream_) {
                inflater_.restart();
            }
        }
        return unpacked(buffer.size() - room.size(), offset_);
    }
    double progress() const override { return source_.progress(); }

private:
    /// False once the file has ended between streams.
    bool findInput() {
        while (true) {
            if (input_.empty()) {
                input_ = std::span(block_).first(source_.read(block_));
                offset_ += std::ssize(input_);
            }
            if (insideStream_ || input_.empty()) {
                return insideStream_;
            }
            input_ = {std::ranges::find_if_not(input_, isTrailingPadding), input_.end()};
            if (!input_.empty()) {
                return true;
            }
        }
    }

    PlainStream source_;
    std::vector<char> block_;
    std::span<char> input_;
    std::int64_t offset_ = 0;
    Inflater inflater_;
    bool insideStream_ = false;
};

/// libarchive gives names only in the thread's own encoding, so that is UTF-8 while this lives.
class Utf8Scope {
public:
    Utf8Scope() {
        static const auto utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
        before_ = uselocale(utf8);
    }
    Utf8Scope(const Utf8Scope&) = delete;
    Utf8Scope& operator=(const Utf8Scope&) = delete;
    ~Utf8Scope() { uselocale(before_); }

private:
    locale_t before_ = nullptr;
};

class ArchiveStream final : public FileStream {
public:
    ArchiveStream(const NamedPath& file, bool hasMembers)
        : FileStream(file),
          path_(file.path),
          hasMembers_(hasMembers),
          archive_(archive_read_new(), archive_read_free) {
        if (hasMembers) {
            archive_read_support_format_zip(archive_.get());
            archive_read_support_format_tar(archive_.get());
        } else {
            archive_read_support_filter_bzip2(archive_.get());
            archive_read_support_filter_xz(archive_.get());
            archive_read_support_filter_zstd(archive_.get());
            archive_read_support_format_raw(archive_.get());
            archive_read_support_format_empty(archive_.get());
        }
        if (archive_read_open_filename(archive_.get(), file.path.c_str(), chunkBytes) != ARCHIVE_OK) {
            damaged(archive_error_string(archive_.get()));
        }
    }

    std::optional<std::string> nextMember() {
        const Utf8Scope utf8;
        while (true) {
            archive_entry* entry = nullptr;
            const int status = archive_read_next_header(archive_.get(), &entry);
            ended_ = status == ARCHIVE_EOF;
            if (ended_) {
                return std::nullopt;
            }
            if (status < ARCHIVE_WARN) {
                damaged(archive_error_string(archive_.get()));
            }
            if (archive_entry_filetype(entry) == AE_IFREG) {
                const char* member = archive_entry_pathname(entry);
                return member != nullptr ? member : "?";
            }
        }
    }

    std::size_t read(std::span<char> buffer) override {
        std::size_t filled = 0;
        while (filled < buffer.size() && !ended_) {
            const la_ssize_t count =
                archive_read_data(archive_.get(), &buffer[filled], buffer.size() - filled);
            if (count < 0) {
                damaged(archive_error_string(archive_.get()));
            }
            filled += static_cast<std::size_t>(count);
            ended_ = count == 0;
            if (ended_ && !hasMembers_) {
                checkNothingIsLeft();
            }
        }
        return unpacked(filled, archive_filter_bytes(archive_.get(), -1));
    }
    double progress() const override { return share(archive_filter_bytes(archive_.get(), -1)); }

private:
    /// libarchive ends without a word where it does not recognise the start of a further stream.
    void checkNothingIsLeft() const {
        const FileHandle file = openForReading(path_);
        const std::int64_t used = archive_filter_bytes(archive_.get(), -1);
        std::string rest(chunkBytes, '\0');
        rest.resize(fseeko(file.get(), used, SEEK_SET) == 0 ? readBlock(file, path_, rest) : 0);
        if (!std::ranges::all_of(rest, isTrailingPadding)) {
            damaged(("what follows byte " + std::to_string(used) + " cannot be unpacked").c_str());
        }
    }

    std::filesystem::path path_;
    bool hasMembers_;
    std::unique_ptr<archive, int (*)(archive*)> archive_;
    bool ended_ = false;
};

} // namespace

std::unique_ptr<ByteStream> openPlain(const NamedPath& file) {
    return std::make_unique<PlainStream>(file);
}

std::unique_ptr<ByteStream> openGzip(const NamedPath& file) {
    return std::make_unique<GzipStream>(file);
}

std::unique_ptr<ByteStream> openCompressed(const NamedPath& file) {
    auto stream = std::make_unique<ArchiveStream>(file, false);
    stream->nextMember();
    return stream;
}

std::vector<std::string> membersOf(const NamedPath& archive) {
    ArchiveStream stream(archive, true);
    std::vector<std::string> members;
    while (std::optional<std::string> member = stream.nextMember()) {
        members.push_back(std::move(*member));
    }
    return members;
}

std::unique_ptr<ByteStream> openMember(const NamedPath& archive, const std::string& member) {
    auto stream = std::make_unique<ArchiveStream>(archive, true);
    while (const std::optional<std::string> found = stream->nextMember()) {
        if (*found == member) {
            return stream;
        }
    }
    throw InputError(archive.name + ": the part " + inQuotes(member) + " is missing");
}

} // namespace crescendo
