#include "core/data/arrays/numpy_arrays.h"

#include "core/data/arrays/array_stream.h"
#include "core/data/arrays/scipy_sparse.h"
#include "core/data/files/line_reader.h"
#include "core/data/limits.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

ArrayStream streamOf(const DataFile& file) {
    return {file.open(), file.name(), file.monitor()};
}

class NumpyArrays final : public ArraySet {
public:
    explicit NumpyArrays(const DataFile& file) : file_(file) {
        if (file.parts().empty()) {
            format_ = looksLikeNpy(file.head()) ? "npy" : "idx";
            add(describe(file, ""), "");
            return;
        }
        if (file.parts().size() > limits::arrays) {
            throw InputError(file.name() + ": it holds over " + counted(limits::arrays, "array") +
                             ", which is the limit; stack the rows into one");
        }
        const bool sparse = holdsSparseMatrix(file);
        if (sparse) {
            add({.name = "data", .shape = sparseMatrixShape(file), .holdsNumbers = true}, "");
        }
        for (const std::string& part : file.parts()) {
            if (!sparse || !belongsToSparseMatrix(part)) {
                addPart(part);
            }
        }
    }

    std::string format() const override { return format_; }
    const std::vector<ArrayInfo>& arrays() const override { return arrays_; }

    Matrix readMatrix(const ArrayInfo& array, RowAxis /*axis*/) const override {
        if (!file_.parts().empty() && partOf(array).empty()) {
            return readSparseMatrix(file_);
        }
        const DataFile source = partOf(array).empty() ? file_ : file_.unpackedPart(partOf(array));
        ArrayStream stream = streamOf(source);
        if (stream.shape().size() == 1 && looksLikeIdx(source.head())) {
            stream.fail("this holds labels; open the file of images beside it");
        }
        return stream.matrix();
    }

    void readLabels(const ArrayInfo& array, RawData& data) const override {
        readLabelFile(file_.unpackedPart(partOf(array)), data);
    }

private:
    static ArrayInfo describe(const DataFile& file, std::string name) {
        const ArrayStream stream = streamOf(file);
        return {.name = std::move(name),
                .shape = stream.shape(),
                .holdsNumbers = !stream.holdsText(),
                .isTable = stream.shape().size() == 2 && looksLikeNpy(file.head())};
    }

    void add(ArrayInfo array, const std::string& part) {
        arrays_.push_back(std::move(array));
        parts_.push_back(part);
    }

    void addPart(const std::string& part) {
        const std::string name = part.ends_with(".npy") ? part.substr(0, part.size() - 4) : part;
        if (!namesAnArray(part)) {
            add({.name = name}, part); // It may be a text of labels.
            return;
        }
        const DataFile inner = file_.unpackedPart(part);
        if (looksLikeIdx(inner.head())) {
            format_ = "idx";
        }
        try {
            add(describe(inner, name), part);
        } catch (const InputError&) {
            add({.name = name}, part); // Such as pickled objects, which matter only if they are chosen.
        }
    }

    const std::string& partOf(const ArrayInfo& array) const {
        return parts_.at(static_cast<std::size_t>(&array - arrays_.data()));
    }

    const DataFile& file_;
    std::string format_ = "npz";
    std::vector<ArrayInfo> arrays_;
    std::vector<std::string> parts_; ///< Of each array; empty for one that is the file as a whole.
};

void readLabelArray(ArrayStream array, RawData& data) {
    if (ArrayInfo{.shape = array.shape()}.length() != data.matrix.rows() || array.size() == 0) {
        array.fail("it must hold one label for each of the " + counted(data.matrix.rows(), "row"));
    }
    if (array.holdsText()) {
        takeTextLabels(array.texts(), data);
    } else {
        data.labels = array.numbers();
    }
}

} // namespace

std::unique_ptr<ArraySet> openNumpyArrays(const DataFile& file) {
    return std::make_unique<NumpyArrays>(file);
}

void readLabelFile(const DataFile& file, RawData& data) {
    if (file.parts().size() == 1) {
        readLabelArray(streamOf(file.unpackedPart(file.parts()[0])), data);
        return;
    }
    if (looksLikeNpy(file.head()) || looksLikeIdx(file.head())) {
        readLabelArray(streamOf(file), data);
        return;
    }
    std::vector<std::string> texts;
    for (LineReader lines(file, ""); const auto line = lines.next();) {
        if (!trimmed(*line).empty()) {
            texts.emplace_back(trimmed(*line));
        }
    }
    if (texts.size() != data.matrix.rows() || !std::ranges::all_of(texts, isUtf8)) {
        throw InputError(file.name() + ": it must have one line of UTF-8 with a label for each of the " +
                         counted(data.matrix.rows(), "row"));
    }
    takeTextLabels(texts, data);
}

} // namespace crescendo
