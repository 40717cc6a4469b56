#pragma once

#include "core/data/files/byte_stream.h"
#include "core/data/matrix.h"
#include "core/support/monitor.h"

namespace crescendo {

bool looksLikeNpy(std::string_view head);
bool looksLikeIdx(std::string_view head);

/// An array in NumPy's .npy format or in the IDX format of MNIST, read from front to back.
class ArrayStream {
public:
    ArrayStream(std::unique_ptr<ByteStream> stream, std::string name, Monitor monitor);

    const std::vector<std::size_t>& shape() const { return shape_; }
    std::size_t size() const { return size_; }
    bool holdsText() const { return kind_ == 'U' || kind_ == 'S'; }

    // Each of these reads the whole array.
    Vector numbers();
    std::vector<std::string> texts();

    /// One row for each index of the first axis, with the other axes flattened.
    Matrix matrix();

    /// The next elements. NaN passes, and an infinity is refused.
    void read(std::span<double> values);

    [[noreturn]] void fail(const std::string& reason) const;

private:
    std::string_view take(std::size_t bytes);
    void readNpyHeader();
    void readIdxHeader(std::string_view magic);
    void checkEnd();
    Matrix fortranMatrix(std::size_t rows, std::size_t features);

    std::unique_ptr<ByteStream> stream_;
    std::string name_;
    Monitor monitor_;
    std::string bytes_;
    std::vector<std::size_t> shape_;
    std::size_t size_ = 1;
    std::size_t done_ = 0;
    char kind_ = 'f'; ///< NumPy's letter.
    std::size_t width_ = 8;
    bool bigEndian_ = false;
    bool fortranOrder_ = false;
};

} // namespace crescendo
