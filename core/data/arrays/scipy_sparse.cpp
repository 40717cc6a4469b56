#include "core/data/arrays/scipy_sparse.h"

#include "core/data/arrays/array_stream.h"
#include "core/data/limits.h"
#include "core/data/matrix_builder.h"
#include "core/data/raw_data.h"

#include <array>
#include <numeric>

namespace crescendo {
namespace {

ArrayStream partOf(const DataFile& file, const std::string& name) {
    return {file.openPart(name + ".npy"), file.name() + ", " + name, file.monitor()};
}

/// Hands out an array of indices one by one, having checked each.
class IndexStream {
public:
    IndexStream(ArrayStream array, std::size_t count, std::size_t bound)
        : array_(std::move(array)), left_(count), bound_(real(bound)) {
        if (array_.size() != count) {
            array_.fail("its length does not match the rest of the sparse matrix");
        }
    }

    std::size_t next() {
        if (position_ == block_.size()) {
            block_.resize(std::min<std::size_t>(left_, 4096));
            array_.read(block_);
            left_ -= block_.size();
            position_ = 0;
        }
        if (block_.empty() || !(block_[position_] >= 0 && block_[position_] < bound_)) {
            array_.fail("an index lies outside the matrix");
        }
        return static_cast<std::size_t>(block_[position_++]);
    }

private:
    ArrayStream array_;
    std::size_t left_;
    double bound_;
    Vector block_;
    std::size_t position_ = 0;
};

struct SparseShape {
    std::string form;
    std::size_t rows = 0;
    std::size_t features = 0;
    std::size_t entries = 0;
};

/// Calls visit(row, feature) for each entry in the order of the file.
template <class Visit>
void forEachPlace(const DataFile& file, const SparseShape& shape, const Visit& visit) {
    if (shape.form == "coo") {
        IndexStream rows(partOf(file, "row"), shape.entries, shape.rows);
        IndexStream features(partOf(file, "col"), shape.entries, shape.features);
        for (std::size_t k = 0; k < shape.entries; ++k) {
            visit(rows.next(), features.next());
        }
        return;
    }
    const bool byRows = shape.form == "csr";
    const std::size_t lines = byRows ? shape.rows : shape.features;
    IndexStream starts(partOf(file, "indptr"), lines + 1, shape.entries + 1);
    IndexStream indices(partOf(file, "indices"), shape.entries, byRows ? shape.features : shape.rows);
    std::size_t k = starts.next();
    bool sound = k == 0;
    for (std::size_t line = 0; sound && line < lines; ++line) {
        const std::size_t end = starts.next();
        for (sound = end >= k; k < end; ++k) {
            byRows ? visit(line, indices.next()) : visit(indices.next(), line);
        }
    }
    if (!sound || k != shape.entries) {
        throw InputError(
            file.name() +
            ": the sparse matrix is damaged: indptr does not rise from 0 to the number of entries");
    }
}

SparseShape shapeOf(const DataFile& file) {
    ArrayStream form = partOf(file, "format");
    const std::vector<std::string> names = form.holdsText() ? form.texts() : std::vector<std::string>();
    if (names.size() != 1 || (names[0] != "csr" && names[0] != "csc" && names[0] != "coo")) {
        form.fail("only the forms csr, csc and coo can be read; save the matrix after tocsr()");
    }
    IndexStream lengths(partOf(file, "shape"), 2, limits::rows);
    SparseShape shape{names[0], lengths.next(), lengths.next(), partOf(file, "data").size()};
    if (shape.features > limits::features) {
        form.fail("the matrix has more features than the limit");
    }
    requireRoom(file.name(), shape.rows, 12 * real(shape.entries));
    return shape;
}

} // namespace

bool holdsSparseMatrix(const DataFile& file) {
    return file.hasPart("format.npy") && file.hasPart("shape.npy") && file.hasPart("data.npy");
}

bool belongsToSparseMatrix(std::string_view part) {
    constexpr std::array<std::string_view, 8> pieces{"format.npy", "shape.npy", "data.npy", "indices.npy",
                                                     "indptr.npy", "row.npy",   "col.npy",  "_is_array.npy"};
    return std::ranges::count(pieces, part) > 0;
}

std::vector<std::size_t> sparseMatrixShape(const DataFile& file) {
    const SparseShape shape = shapeOf(file);
    return {shape.rows, shape.features};
}

Matrix readSparseMatrix(const DataFile& file) {
    // Two readings, one to count the rows' entries and one to place them, need no second copy in memory.
    const SparseShape shape = shapeOf(file);
    Buffer<std::size_t> offsets(shape.rows + 2);
    forEachPlace(file, shape, [&](std::size_t row, std::size_t) { ++offsets[row + 2]; });
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    Buffer<std::uint32_t> indices(shape.entries);
    Buffer<double> values(shape.entries);
    ArrayStream data = partOf(file, "data");
    Vector block;
    std::size_t done = 0;
    forEachPlace(file, shape, [&](std::size_t row, std::size_t feature) {
        if (done % 4096 == 0) {
            block.resize(std::min<std::size_t>(4096, shape.entries - done));
            data.read(block);
        }
        indices[offsets[row + 1]] = static_cast<std::uint32_t>(feature);
        values[offsets[row + 1]++] = block[done++ % 4096];
    });
    offsets.resize(shape.rows + 1);
    return tidySparseMatrix(shape.features, std::move(offsets), std::move(indices), std::move(values));
}

} // namespace crescendo
