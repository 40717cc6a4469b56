// The file is a series of TFRecords: a length of 8 bytes, its checksum, an Event message, and its checksum.
// The numbers of the fields are those of TensorFlow's event.proto, summary.proto and tensor.proto.
#include "core/logs/event_file.h"

#include "core/data/files/decoding.h"
#include "core/support/errors.h"
#include "core/support/files.h"
#include "core/support/text.h"

#include <boost/crc.hpp>
#include <protozero/pbf_reader.hpp>

#include <array>
#include <bit>
#include <cstring>
#include <map>
#include <optional>
#include <span>

namespace crescendo {

namespace {

using Message = protozero::pbf_reader;
using Wire = protozero::pbf_wire_type;

constexpr std::uint32_t field(std::uint32_t number, Wire type = Wire::length_delimited) {
    return protozero::tag_and_type(number, type);
}

std::string_view bytesOfField(Message& message) {
    const protozero::data_view view = message.get_view();
    return {view.data(), view.size()};
}

template <class Number>
Number numberAt(std::span<const char> bytes, std::size_t offset = 0) {
    Number number{};
    invariant(offset + sizeof(number) <= bytes.size(), "a number lies within its bytes");
    std::memcpy(&number, &bytes[offset], sizeof(number));
    return number;
}

template <class Number>
std::optional<double> onlyNumberIn(std::string_view bytes) {
    if (bytes.size() != sizeof(Number)) {
        return std::nullopt;
    }
    return static_cast<double>(numberAt<Number>(bytes));
}

enum class DataType : std::uint8_t { Float = 1, Double = 2, Int32 = 3, Int64 = 9, BFloat16 = 14, Half = 19 };

/// IEEE 754's binary16, or the upper half of a binary32.
double fromSixteenBits(DataType type, std::uint16_t bits) {
    if (type == DataType::BFloat16) {
        return static_cast<double>(std::bit_cast<float>(std::uint32_t{bits} << 16U));
    }
    const int exponent = (bits >> 10) & 31;
    const int fraction = bits & 1023;
    const double sign = (bits >> 15) != 0 ? -1 : 1;
    if (exponent == 31) {
        return fraction == 0 ? sign * infinity : notANumber;
    }
    return sign * (exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25));
}

std::optional<double> fromRawBytes(DataType type, std::string_view bytes) {
    switch (type) {
    case DataType::Float:
        return onlyNumberIn<float>(bytes);
    case DataType::Double:
        return onlyNumberIn<double>(bytes);
    case DataType::Int32:
        return onlyNumberIn<std::int32_t>(bytes);
    case DataType::Int64:
        return onlyNumberIn<std::int64_t>(bytes);
    case DataType::BFloat16:
    case DataType::Half:
        if (bytes.size() == 2) {
            return fromSixteenBits(type, numberAt<std::uint16_t>(bytes));
        }
    }
    return std::nullopt;
}

bool hasOneElement(Message shape) {
    while (shape.next(2, Wire::length_delimited)) {
        Message dimension = shape.get_message();
        if (!dimension.next(1, Wire::varint) || dimension.get_int64() != 1) {
            return false;
        }
    }
    return true;
}

/// Its value lies in raw bytes, or in the list for its type.
std::optional<double> scalarInTensor(Message tensor) {
    DataType type{};
    std::string_view raw;
    std::optional<std::int64_t> whole;
    while (tensor.next()) {
        switch (tensor.tag_and_type()) {
        case field(1, Wire::varint):
            type = static_cast<DataType>(std::min(tensor.get_uint32(), 255U));
            break;
        case field(2):
            if (!hasOneElement(tensor.get_message())) {
                return std::nullopt;
            }
            break;
        case field(4): // tensor_content; a packed list of one float or double has the same bytes.
        case field(5):
        case field(6):
            raw = bytesOfField(tensor);
            break;
        case field(7): // int_val, int64_val and half_val
        case field(10):
        case field(13):
            for (const std::int64_t number : tensor.get_packed_int64()) {
                whole = number;
            }
            break;
        default:
            tensor.skip();
        }
    }
    if (whole && (type == DataType::Half || type == DataType::BFloat16)) {
        return fromSixteenBits(type, static_cast<std::uint16_t>(*whole));
    }
    return whole ? real(*whole) : fromRawBytes(type, raw);
}

/// Other plugins, such as that for hyperparameters, write tensors of one number too.
bool isForAnotherPlugin(Message metadata) {
    if (!metadata.next(1, Wire::length_delimited)) {
        return false;
    }
    Message plugin = metadata.get_message();
    return plugin.next(1, Wire::length_delimited) && bytesOfField(plugin) != "scalars";
}

/// Gathers the scalars of one event after another.
class EventParser {
public:
    /// False, with nothing added, if the bytes are no Event.
    bool add(std::string_view bytes) {
        const std::size_t before = log_.records.size();
        try {
            parse(Message(bytes.data(), bytes.size()));
            return true;
        } catch (const protozero::exception&) {
            log_.records.resize(before);
            return false;
        }
    }

    Log take() { return std::move(log_); }

private:
    void parse(Message event) {
        LogRecord place{.step = 0};
        std::optional<Message> summary;
        while (event.next()) {
            switch (event.tag_and_type()) {
            case field(1, Wire::fixed64):
                place.time = event.get_double();
                break;
            case field(2, Wire::varint):
                place.step = real(event.get_int64());
                break;
            case field(5):
                summary = event.get_message();
                break;
            default:
                event.skip();
            }
        }
        place.time = std::isfinite(place.time) ? place.time : notANumber;
        log_.began = std::fmin(log_.began, place.time);
        while (summary && summary->next(1, Wire::length_delimited)) {
            addValue(summary->get_message(), place);
        }
    }

    void addValue(Message value, LogRecord record) {
        std::string_view tag;
        std::optional<double> scalar;
        bool isForeign = false;
        while (value.next()) {
            switch (value.tag_and_type()) {
            case field(1):
                tag = bytesOfField(value);
                break;
            case field(2, Wire::fixed32):
                scalar = static_cast<double>(value.get_float());
                break;
            case field(8):
                scalar = scalarInTensor(value.get_message());
                break;
            case field(9):
                isForeign = isForAnotherPlugin(value.get_message());
                break;
            default:
                value.skip();
            }
        }
        // Lightning writes hp_metric = −1 as a placeholder.
        if (const auto metric = scalar ? metricFor(tag, isForeign || tag == "hp_metric") : std::nullopt) {
            record.metric = *metric;
            record.value = *scalar;
            log_.records.push_back(record);
        }
    }

    /// Only the first value with a tag says which plugin it is for.
    std::optional<std::uint32_t> metricFor(std::string_view tag, bool isForeign) {
        if (const auto known = metrics_.find(tag); known != metrics_.end()) {
            return known->second;
        }
        std::optional<std::uint32_t>& metric = metrics_[std::string(tag)];
        if (!isForeign && !tag.empty()) {
            metric = static_cast<std::uint32_t>(log_.metrics.size());
            log_.metrics.push_back(asUtf8(tag));
        }
        return metric;
    }

    Log log_;
    std::map<std::string, std::optional<std::uint32_t>, std::less<>> metrics_;
};

/// Walks the records of a file, as far as it went when it was opened.
class RecordReader {
public:
    enum class Outcome : std::uint8_t { Whole, Damaged, End, CutShort, DamagedLength };

    explicit RecordReader(const std::filesystem::path& path) : path_(path), file_(openForReading(path)) {
        std::error_code error;
        size_ = std::filesystem::file_size(path, error);
        size_ = error ? 0 : size_;
    }

    Outcome next() {
        start_ = end_;
        std::array<char, lengthBytes + checksumBytes> head{};
        if (start_ == size_) {
            return Outcome::End;
        }
        if (size_ - start_ < head.size() + checksumBytes || readBlock(file_, path_, head) < head.size()) {
            return Outcome::CutShort;
        }
        if (recordChecksum({head.data(), lengthBytes}) != numberAt<std::uint32_t>(head, lengthBytes)) {
            return Outcome::DamagedLength;
        }
        const auto length = numberAt<std::uint64_t>(head);
        if (length > size_ - start_ - head.size() - checksumBytes) {
            return Outcome::CutShort;
        }
        end_ = start_ + head.size() + length + checksumBytes;
        return length > longestRead ? skipContents() : readContents(length);
    }

    std::string_view contents() const { return contents_; }
    std::string place() const { return "byte " + formatCount(start_); }
    double share() const { return real(end_) / real(size_); }

private:
    static constexpr std::size_t lengthBytes = 8;
    static constexpr std::size_t checksumBytes = 4;
    static constexpr std::size_t longestRead =
        16'000'000; ///< Anything longer is a graph, a picture or a film.

    Outcome skipContents() {
        contents_.clear();
        return std::fseek(file_.get(), static_cast<long>(end_), SEEK_SET) == 0 ? Outcome::Whole
                                                                               : Outcome::CutShort;
    }

    Outcome readContents(std::size_t length) {
        contents_.resize(length + checksumBytes);
        if (readBlock(file_, path_, contents_) < contents_.size()) {
            return Outcome::CutShort;
        }
        const auto checksum = numberAt<std::uint32_t>(contents_, length);
        contents_.resize(length);
        return recordChecksum(contents_) == checksum ? Outcome::Whole : Outcome::Damaged;
    }

    std::filesystem::path path_;
    FileHandle file_;
    std::uint64_t size_ = 0;
    std::uint64_t start_ = 0;
    std::uint64_t end_ = 0;
    std::string contents_;
};

} // namespace

std::uint32_t recordChecksum(std::string_view bytes) {
    constexpr std::uint32_t castagnoli = 0x1EDC6F41;
    constexpr std::uint32_t shift = 0xA282EAD8;
    boost::crc_optimal<32, castagnoli, 0xFFFFFFFF, 0xFFFFFFFF, true, true> crc;
    crc.process_bytes(bytes.data(), bytes.size());
    return std::rotr(static_cast<std::uint32_t>(crc.checksum()), 15) + shift;
}

LogFile readEventFile(const std::filesystem::path& path, const Monitor& monitor) {
    using enum RecordReader::Outcome;
    constexpr std::size_t recordsBetweenReports = 1024;
    RecordReader records(path);
    EventParser events;
    std::size_t damaged = 0;
    std::string firstDamaged;
    RecordReader::Outcome outcome = records.next();
    for (std::size_t count = 0; outcome == Whole || outcome == Damaged; outcome = records.next()) {
        if ((outcome == Damaged || !events.add(records.contents())) && damaged++ == 0) {
            firstDamaged = records.place();
        }
        if (count++ % recordsBetweenReports == 0) {
            monitor.report(records.share());
        }
    }

    LogFile file;
    file.logs.push_back(events.take());
    if (damaged > 0) {
        file.notes.push_back("has " + counted(damaged, "damaged record") + ", from " + firstDamaged +
                             "; the others are kept");
    }
    if (outcome == CutShort) {
        file.notes.push_back("ends within the record at " + records.place() + "; what precedes it is kept");
    } else if (outcome == DamagedLength) {
        file.notes.push_back("has a damaged length at " + records.place() +
                             "; only what precedes it is kept");
    }
    return file;
}

} // namespace crescendo
