#include "core/data/arrays/array_stream.h"

#include "core/data/files/decoding.h"
#include "core/data/limits.h"
#include "core/data/raw_data.h"
#include "core/support/text.h"

#include <utf8proc.h>

#include <array>
#include <bit>

namespace crescendo {
namespace {

constexpr std::size_t elementsAtOnce = 1 << 16;

std::uint64_t bitsOf(std::string_view bytes, bool bigEndian) {
    std::uint64_t bits = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        bits = (bits << 8U) | static_cast<unsigned char>(bytes[bigEndian ? i : bytes.size() - 1 - i]);
    }
    return bits;
}

double halfFloat(std::uint64_t bits) {
    const int exponent = static_cast<int>((bits >> 10U) & 31U);
    const double fraction = real(bits & 1023U);
    const double size =
        exponent == 31 ? (fraction == 0 ? infinity : notANumber)
                       : std::ldexp(exponent == 0 ? fraction : 1024 + fraction, std::max(exponent, 1) - 25);
    return (bits & 0x8000U) != 0 ? -size : size;
}

template <std::size_t Width>
void decode(std::string_view bytes, char kind, bool bigEndian, std::span<double> values) {
    for (std::size_t i = 0; i < values.size(); ++i) {
        const std::uint64_t bits = bitsOf({&bytes[i * Width], Width}, bigEndian);
        if (kind == 'f') {
            values[i] = Width == 8 ? std::bit_cast<double>(bits)
                                   : (Width == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                                                 : halfFloat(bits));
        } else {
            const std::uint64_t sign = std::uint64_t{1} << (8 * Width - 1);
            values[i] = kind == 'i' ? real(static_cast<std::int64_t>((bits ^ sign) - sign)) : real(bits);
        }
    }
}

/// What follows a key in the Python dictionary of an .npy header.
std::string_view afterKey(std::string_view header, std::string_view key) {
    const std::size_t colon = header.find(':', header.find(key));
    return colon == std::string_view::npos ? std::string_view() : trimmed(header.substr(colon + 1));
}

} // namespace

bool looksLikeNpy(std::string_view head) {
    return head.starts_with("\x93NUMPY");
}

bool looksLikeIdx(std::string_view head) {
    return head.size() >= 8 && head[0] == 0 && head[1] == 0 && head[2] >= 8 && head[2] <= 14 &&
           head[2] != 10 && head[3] >= 1 && head[3] <= 6;
}

ArrayStream::ArrayStream(std::unique_ptr<ByteStream> stream, std::string name, Monitor monitor)
    : stream_(std::move(stream)), name_(std::move(name)), monitor_(std::move(monitor)) {
    const std::string magic(take(4));
    magic == "\x93NUM" ? readNpyHeader() : readIdxHeader(magic);
    double elements = 1;
    for (const std::size_t length : shape_) {
        elements *= real(std::max<std::size_t>(length, 1));
        size_ *= length;
    }
    if (elements > 1e15) {
        fail("its header gives a size that no machine can hold");
    }
}

void ArrayStream::fail(const std::string& reason) const {
    throw InputError(name_ + ": " + reason);
}

std::string_view ArrayStream::take(std::size_t bytes) {
    bytes_.resize(bytes);
    if (stream_->read(bytes_) != bytes) {
        fail("the file is truncated: it ends before its header says it should");
    }
    return bytes_;
}

void ArrayStream::readIdxHeader(std::string_view magic) {
    if (!looksLikeIdx(std::string(magic) + "....")) {
        fail("this is neither a NumPy nor an IDX array");
    }
    const auto type = static_cast<std::size_t>(magic[2] - 8);
    kind_ = std::string_view("ui?iiff")[type];
    width_ = std::array<std::size_t, 7>{1, 1, 0, 2, 4, 4, 8}.at(type);
    bigEndian_ = true;
    for (char axis = 0; axis < magic[3]; ++axis) {
        shape_.push_back(bitsOf(take(4), true));
    }
}

void ArrayStream::readNpyHeader() {
    const bool firstVersion = take(4)[2] == 1;
    const std::size_t length = bitsOf(take(firstVersion ? 2 : 4), false);
    const std::string header(take(std::min<std::size_t>(length, 1 << 20)));
    const std::string_view type = afterKey(header, "descr");
    std::string_view shape = afterKey(header, "shape");
    if (type.size() < 5 || !shape.starts_with('(') || shape.find(')') == std::string_view::npos) {
        fail("the NumPy header is damaged");
    }
    kind_ = type[0] == '[' ? 'V' : type[2];
    bigEndian_ = type[1] == '>';
    const double width = parseNumber(type.substr(3, type.find(type[0], 3) - 3)).value_or(0);
    const bool number = std::string_view("fiub").find(kind_) != std::string_view::npos &&
                        (width == 8 || width == 4 || width == 2 || (width == 1 && kind_ != 'f'));
    if (!number && !(holdsText() && width >= 1 && width <= 10'000)) {
        fail(kind_ == 'O' ? "the array holds pickled objects; save it with astype(float) or astype(str)"
                          : "its elements are not real numbers or text; save it with astype(float)");
    }
    width_ = static_cast<std::size_t>(width) * (kind_ == 'U' ? 4 : 1);
    fortranOrder_ = afterKey(header, "fortran_order").starts_with("True");
    for (shape = trimmed(shape.substr(1, shape.find(')') - 1)); !shape.empty();) {
        const std::string_view item = shape.substr(0, shape.find(','));
        const double axis = parseNumber(trimmed(item.substr(0, item.find('L')))).value_or(-1);
        if (!(axis >= 0 && axis < 1e15)) {
            fail("the NumPy header is damaged");
        }
        shape_.push_back(static_cast<std::size_t>(axis));
        shape = trimmed(shape.substr(std::min(shape.size(), item.size() + 1)));
    }
}

void ArrayStream::read(std::span<double> values) {
    if (holdsText()) {
        fail("it holds text where numbers are needed");
    }
    while (!values.empty()) {
        const std::span part = values.first(std::min(values.size(), elementsAtOnce));
        const auto convert =
            width_ == 8 ? decode<8> : (width_ == 4 ? decode<4> : (width_ == 2 ? decode<2> : decode<1>));
        convert(take(part.size() * width_), kind_, bigEndian_, part);
        if (const auto infinite = std::ranges::find_if(part, [](double value) { return std::isinf(value); });
            infinite != part.end()) {
            fail("element " + std::to_string(done_ + static_cast<std::size_t>(infinite - part.begin())) +
                 " is infinite");
        }
        if ((done_ + part.size()) / elementsAtOnce != done_ / elementsAtOnce) {
            monitor_.report(stream_->progress());
        }
        done_ += part.size();
        values = values.subspan(part.size());
    }
    if (done_ == size_) {
        checkEnd();
    }
}

/// Reading to the end also has a compressed file verify its checksum.
void ArrayStream::checkEnd() {
    bytes_.resize(1);
    if (stream_->read(bytes_) != 0) {
        fail("the file is longer than its header says");
    }
}

Vector ArrayStream::numbers() {
    requireRoom(name_, 0, 8 * real(size_));
    Vector values;
    // In pieces, so that a false header takes no more memory than the file bears out.
    while (values.size() < size_) {
        const std::size_t old = values.size();
        values.resize(std::min(size_, old + elementsAtOnce));
        read(std::span(values).subspan(old));
    }
    return values;
}

std::vector<std::string> ArrayStream::texts() {
    requireRoom(name_, 0, real(size_) * real(width_ + sizeof(std::string)));
    std::vector<std::string> values;
    while (values.size() < size_) {
        const std::string_view bytes = take(width_);
        std::string text(kind_ == 'S' ? bytes : "");
        for (std::size_t at = 0; kind_ == 'U' && at < width_; at += 4) {
            std::array<utf8proc_uint8_t, 4> encoded{};
            const auto code = static_cast<utf8proc_int32_t>(
                std::min<std::uint64_t>(bitsOf(bytes.substr(at, 4), bigEndian_), 0x10FFFF));
            text.append(encoded.begin(), encoded.begin() + utf8proc_encode_char(code, encoded.data()));
        }
        values.push_back(asUtf8(text.substr(0, text.find('\0'))));
    }
    checkEnd();
    return values;
}

Matrix ArrayStream::matrix() {
    if (shape_.empty() || size_ == 0) {
        fail("the array is empty: it has no rows of data");
    }
    const std::size_t rows = shape_[0];
    const std::size_t features = size_ / rows;
    if (features > limits::features) {
        fail("its rows have over " + formatCount(limits::features) + " features, which is the limit");
    }
    requireRoom(name_, rows, 8 * real(size_));
    if (fortranOrder_) {
        return fortranMatrix(rows, features);
    }
    MatrixBuilder builder(features);
    Buffer<double> row(features);
    for (std::size_t i = 0; i < rows; ++i) {
        read(row);
        builder.addRow(row);
    }
    return builder.finish();
}

Matrix ArrayStream::fortranMatrix(std::size_t rows, std::size_t features) {
    Buffer<double> values(size_);
    Buffer<double> column(rows);
    for (std::size_t stored = 0; stored < features; ++stored) {
        // The file counts the first axis fastest, and a row the last.
        std::size_t feature = 0;
        for (std::size_t axis = 1, rest = stored; axis < shape_.size(); rest /= shape_[axis++]) {
            feature = feature * shape_[axis] + rest % shape_[axis];
        }
        read(column);
        for (std::size_t i = 0; i < rows; ++i) {
            values[i * features + feature] = column[i];
        }
    }
    return Matrix::dense(rows, features, std::move(values));
}

} // namespace crescendo
