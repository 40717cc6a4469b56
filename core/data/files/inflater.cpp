#include "core/data/files/inflater.h"

#include <algorithm>
#include <new>

namespace crescendo {

Inflater::Inflater() {
    constexpr int eitherHeader = 32; // zlib's flag for telling its own header from gzip's.
    if (inflateInit2(&stream_, MAX_WBITS + eitherHeader) != Z_OK) {
        throw std::bad_alloc();
    }
}

Inflater::~Inflater() {
    inflateEnd(&stream_);
}

Inflater::State Inflater::inflate(std::span<char>& packed, std::span<char>& unpacked) {
    constexpr std::size_t mostAtOnce = std::size_t{1} << 30U; // zlib counts in 32 bits.
    const auto offered = static_cast<uInt>(std::min(packed.size(), mostAtOnce));
    const auto room = static_cast<uInt>(std::min(unpacked.size(), mostAtOnce));
    stream_.next_in = reinterpret_cast<Bytef*>(packed.data());
    stream_.avail_in = offered;
    stream_.next_out = reinterpret_cast<Bytef*>(unpacked.data());
    stream_.avail_out = room;
    const int status = ::inflate(&stream_, Z_NO_FLUSH);
    packed = packed.subspan(offered - stream_.avail_in);
    unpacked = unpacked.subspan(room - stream_.avail_out);
    if (status == Z_STREAM_END) {
        return State::Finished;
    }
    // Z_BUF_ERROR only says that it needs more bytes.
    return status == Z_OK || status == Z_BUF_ERROR ? State::Unfinished : State::Damaged;
}

void Inflater::restart() {
    inflateReset(&stream_);
}

const char* Inflater::fault() const {
    return stream_.msg;
}

} // namespace crescendo
