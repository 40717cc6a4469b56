#include "core/data/arrays/mat_values.h"

#include "core/data/files/decoding.h"
#include "core/data/limits.h"
#include "core/support/errors.h"
#include "core/support/text.h"

#include <numeric>

namespace crescendo {
namespace {

[[noreturn]] void refuseValues(const std::string& place) {
    throw InputError(place + ": the variable is damaged: its values do not match its shape");
}

/// An array of one of MATLAB's types of number, read as doubles.
class Elements {
public:
    Elements(const void* data, matio_types type, const std::string& place)
        : data_(data), get_(getterFor(type)), place_(place) {
        if (get_ == nullptr) {
            refuseValues(place);
        }
    }

    /// NaN passes, as a missing value.
    double operator[](std::size_t index) const {
        const double value = get_(data_, index);
        if (std::isinf(value)) {
            throw InputError(place_ + ": stored value " + std::to_string(index + 1) + " is infinite");
        }
        return value;
    }

private:
    using Getter = double (*)(const void*, std::size_t);

    template <class Number>
    static double get(const void* data, std::size_t index) {
        return static_cast<double>(static_cast<const Number*>(data)[index]);
    }

    static Getter getterFor(matio_types type) {
        constexpr std::array<std::pair<matio_types, Getter>, 11> getters{{{MAT_T_DOUBLE, get<double>},
                                                                          {MAT_T_SINGLE, get<float>},
                                                                          {MAT_T_INT8, get<std::int8_t>},
                                                                          {MAT_T_UINT8, get<std::uint8_t>},
                                                                          {MAT_T_INT16, get<std::int16_t>},
                                                                          {MAT_T_UINT16, get<std::uint16_t>},
                                                                          {MAT_T_INT32, get<std::int32_t>},
                                                                          {MAT_T_UINT32, get<std::uint32_t>},
                                                                          {MAT_T_INT64, get<std::int64_t>},
                                                                          {MAT_T_UINT64, get<std::uint64_t>},
                                                                          {MAT_T_UTF16, get<std::uint16_t>}}};
        const auto* found = std::ranges::find(getters, type, &std::pair<matio_types, Getter>::first);
        return found == getters.end() ? nullptr : found->second;
    }

    const void* data_;
    Getter get_;
    const std::string& place_;
};

std::span<const std::size_t> axesOf(const matvar_t& variable) {
    return {variable.dims, variable.dims == nullptr ? 0 : static_cast<std::size_t>(variable.rank)};
}

/// As a double, so that a false shape cannot overflow.
double elementCount(const matvar_t& variable) {
    double count = axesOf(variable).empty() ? 0 : 1;
    for (const std::size_t length : axesOf(variable)) {
        count *= real(length);
    }
    return count;
}

void checkStored(const matvar_t& variable, std::size_t bytesEach, const std::string& place) {
    if (variable.data == nullptr || elementCount(variable) * real(bytesEach) > real(variable.nbytes)) {
        refuseValues(place);
    }
}

/// Where each feature lies from the start of a row. MATLAB counts the first axis fastest.
std::vector<std::size_t> featureOffsets(std::span<const std::size_t> axes, std::size_t stride) {
    std::vector<std::size_t> offsets{0};
    for (const std::size_t length : axes) {
        std::vector<std::size_t> finer;
        for (const std::size_t offset : offsets) {
            for (std::size_t index = 0; index < length; ++index) {
                finer.push_back(offset + index * stride);
            }
        }
        offsets = std::move(finer);
        stride *= length;
    }
    return offsets;
}

Matrix denseMatrixOf(const matvar_t& variable, RowAxis axis, const std::string& place) {
    const Elements elements(variable.data, variable.data_type, place);
    checkStored(variable, Mat_SizeOf(variable.data_type), place);
    const std::span axes = axesOf(variable);
    const bool first = axis == RowAxis::First;
    const std::size_t rows = first ? axes.front() : axes.back();
    const std::vector<std::size_t> offsets =
        first ? featureOffsets(axes.subspan(1), rows) : featureOffsets(axes.first(axes.size() - 1), 1);
    const std::size_t rowStride = first ? 1 : offsets.size();
    MatrixBuilder builder(offsets.size());
    Vector row(offsets.size());
    for (std::size_t i = 0; i < rows; ++i) {
        std::ranges::transform(offsets, row.begin(),
                               [&](std::size_t offset) { return elements[i * rowStride + offset]; });
        builder.addRow(row);
    }
    return builder.finish();
}

/// Whether the columns' starts rise, and all entries lie within the matrix.
bool isSound(const mat_sparse_t& sparse, std::size_t rows, std::size_t columns) {
    if (sparse.jc == nullptr || sparse.njc != columns + 1 || sparse.jc[0] != 0 ||
        !std::is_sorted(sparse.jc, sparse.jc + sparse.njc)) {
        return false;
    }
    const std::size_t entries = sparse.jc[columns];
    if (entries > std::min(sparse.nir, sparse.ndata) ||
        (entries > 0 && (sparse.ir == nullptr || sparse.data == nullptr))) {
        return false;
    }
    return std::all_of(sparse.ir, sparse.ir + entries, [&](std::size_t row) { return row < rows; });
}

Matrix sparseMatrixOf(const matvar_t& variable, RowAxis axis, const std::string& place) {
    const auto* sparse = static_cast<const mat_sparse_t*>(variable.data);
    const std::span axes = axesOf(variable);
    if (sparse == nullptr || axes.size() != 2 || !isSound(*sparse, axes[0], axes[1])) {
        refuseValues(place);
    }
    const bool first = axis == RowAxis::First;
    const std::size_t rows = axes[first ? 0 : 1];
    const std::size_t entries = sparse->jc[axes[1]];
    requireRoom(place, rows, 24 * real(entries));
    const auto forEachEntry = [&](const auto& visit) {
        for (std::size_t column = 0; column < axes[1]; ++column) {
            for (std::size_t k = sparse->jc[column]; k < sparse->jc[column + 1]; ++k) {
                first ? visit(sparse->ir[k], column, k) : visit(column, sparse->ir[k], k);
            }
        }
    };
    // A counting sort by row. Each row's start is kept one place late, and has become its end when it is
    // full.
    Buffer<std::size_t> offsets(rows + 2);
    forEachEntry([&](std::size_t row, std::size_t, std::size_t) { ++offsets[row + 2]; });
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    Buffer<std::uint32_t> indices(entries);
    Buffer<double> values(entries);
    const Elements elements(sparse->data, entries > 0 ? variable.data_type : MAT_T_DOUBLE, place);
    forEachEntry([&](std::size_t row, std::size_t feature, std::size_t k) {
        indices[offsets[row + 1]] = static_cast<std::uint32_t>(feature);
        values[offsets[row + 1]++] = elements[k];
    });
    offsets.resize(rows + 1);
    return tidySparseMatrix(axes[first ? 1 : 0], std::move(offsets), std::move(indices), std::move(values));
}

bool isLowSurrogate(char16_t unit) {
    return unit >= 0xDC00 && unit <= 0xDFFF;
}

/// As UTF-16, in the order in which they are stored.
std::u16string charactersOf(const matvar_t& variable, const std::string& place) {
    if (variable.data_type == MAT_T_UTF8 && variable.data != nullptr) {
        return asUtf16({static_cast<const char*>(variable.data), variable.nbytes});
    }
    const Elements elements(variable.data, variable.data_type, place);
    checkStored(variable, Mat_SizeOf(variable.data_type), place);
    std::u16string characters;
    for (std::size_t k = 0; real(k) < elementCount(variable); ++k) {
        if (!(elements[k] >= 0 && elements[k] <= 0xFFFF)) {
            refuseValues(place);
        }
        characters += static_cast<char16_t>(elements[k]);
    }
    return characters;
}

/// Without the blanks that pad them to one length.
std::vector<std::string> characterRows(const matvar_t& variable, const std::string& place) {
    if (elementCount(variable) == 0) {
        return {""};
    }
    const std::u16string characters = charactersOf(variable, place);
    if (characters.size() < variable.dims[0]) {
        refuseValues(place);
    }
    std::vector<std::u16string> rows(variable.dims[0]);
    // A character beyond 16 bits is two elements to MATLAB, and one to SciPy.
    const bool pairsCountOnce = real(characters.size()) > elementCount(variable);
    std::size_t elements = 0;
    for (const char16_t unit : characters) {
        const bool continues = pairsCountOnce && elements > 0 && isLowSurrogate(unit);
        elements += continues ? 0 : 1;
        rows[(elements - 1) % rows.size()] += unit;
    }
    std::vector<std::string> texts;
    texts.reserve(rows.size());
    for (const std::u16string& row : rows) {
        texts.emplace_back(trimmed(fromUtf16(row)));
    }
    return texts;
}

} // namespace

bool isRealArray(const matvar_t& variable) {
    return variable.isComplex == 0 && variable.class_type >= MAT_C_SPARSE &&
           variable.class_type <= MAT_C_UINT64;
}

Matrix matrixOf(const matvar_t& variable, RowAxis axis, const std::string& place) {
    if (!isRealArray(variable)) {
        throw InputError(place +
                         ": it is not an array of real numbers; save it after double() or table2array()");
    }
    if (elementCount(variable) == 0) {
        throw InputError(place + ": the array is empty: it has no rows of data");
    }
    const std::size_t rows = axis == RowAxis::First ? axesOf(variable).front() : axesOf(variable).back();
    if (elementCount(variable) / real(rows) > real(limits::features)) {
        throw InputError(place + ": its rows have over " + counted(limits::features, "feature") +
                         ", which is the limit");
    }
    return variable.class_type == MAT_C_SPARSE ? sparseMatrixOf(variable, axis, place)
                                               : denseMatrixOf(variable, axis, place);
}

std::vector<std::string> textsOf(const matvar_t& variable, const std::string& place) {
    if (variable.class_type == MAT_C_CHAR) {
        return characterRows(variable, place);
    }
    checkStored(variable, sizeof(matvar_t*), place);
    std::vector<std::string> texts;
    for (const matvar_t* cell : std::span(static_cast<const matvar_t* const*>(variable.data),
                                          static_cast<std::size_t>(elementCount(variable)))) {
        const bool isText = cell != nullptr && cell->class_type == MAT_C_CHAR;
        const std::vector<std::string> rows =
            isText ? characterRows(*cell, place) : std::vector<std::string>();
        if (rows.size() != 1) {
            throw InputError(place + ": cell " + std::to_string(texts.size() + 1) +
                             " is not one line of text");
        }
        texts.push_back(rows[0]);
    }
    return texts;
}

} // namespace crescendo
