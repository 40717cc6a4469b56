#pragma once

#include "core/data/files/byte_stream.h"
#include "core/support/files.h"
#include "core/support/monitor.h"

namespace crescendo {

/// A stream written out in the temporary folder, which TMPDIR names, for what must be read out of order.
class UnpackedCopy {
public:
    /// A file without a name is gone even if the program is killed, but some libraries cannot open it.
    enum class Naming : std::uint8_t { Nameless, Named };

    /// `name` is what messages call the data.
    UnpackedCopy(ByteStream& stream, const std::string& name, Naming naming, const Monitor& monitor);
    UnpackedCopy(const UnpackedCopy&) = delete;
    UnpackedCopy& operator=(const UnpackedCopy&) = delete;
    ~UnpackedCopy() { removeName(); }

    std::string path() const;

private:
    /// False if the disk takes no more.
    bool fill(ByteStream& stream, const Monitor& monitor);
    void removeName();

    std::string path_; ///< Empty once it has no name.
    FileHandle file_;
};

} // namespace crescendo
