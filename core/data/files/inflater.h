#pragma once

#include <zlib.h>

#include <cstdint>
#include <span>

namespace crescendo {

/// Unpacks one stream of zlib's or gzip's format piece by piece, and verifies its checksum.
class Inflater {
public:
    enum class State : std::uint8_t { Unfinished, Finished, Damaged };

    Inflater();
    Inflater(const Inflater&) = delete;
    Inflater& operator=(const Inflater&) = delete;
    ~Inflater();

    /// Moves both spans past the bytes that it has used and filled.
    State inflate(std::span<char>& packed, std::span<char>& unpacked);

    /// Readies it for another stream.
    void restart();

    /// What is damaged, or null.
    const char* fault() const;

private:
    z_stream stream_{};
};

} // namespace crescendo
