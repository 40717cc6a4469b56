#pragma once

#include "core/data/files/byte_stream.h"
#include "core/data/files/unpacked_copy.h"

namespace crescendo {

/// Whether an archive's member is named as NumPy's or MNIST's arrays are.
bool namesAnArray(const std::string& member);

/// The contents of a file, under whatever compression and archives its bytes show, whatever its name.
class DataFile {
public:
    /// `member` chooses among the files of an archive that has several; `memberKey` is its setting.
    DataFile(const std::filesystem::path& path, const std::string& member, const std::string& memberKey,
             Monitor monitor);

    const std::string& name() const { return file_.name; }
    const Monitor& monitor() const { return monitor_; }

    /// Whether the contents differ from the bytes on disk.
    bool isPacked() const { return packed_; }

    /// The first few hundred bytes.
    const std::string& head() const { return head_; }

    /// Not empty for an archive whose files belong together: a workbook, or arrays.
    const std::vector<std::string>& parts() const { return parts_; }
    bool isOfficeFile() const;
    bool hasPart(std::string_view part) const;

    std::unique_ptr<ByteStream> open() const { return open_(); }
    std::unique_ptr<ByteStream> openPart(const std::string& part) const { return openMember(file_, part); }

    /// A part under whatever compression it has of its own.
    DataFile unpackedPart(const std::string& part) const;

private:
    void unwrap(const std::string& member, const std::string& memberKey);
    void readHead();
    void unpackToTemporaryFile();

    NamedPath file_;
    Monitor monitor_;
    bool packed_ = false;
    std::function<std::unique_ptr<ByteStream>()> open_;
    std::string head_;
    std::vector<std::string> parts_;
    std::shared_ptr<UnpackedCopy> copy_;
};

} // namespace crescendo
