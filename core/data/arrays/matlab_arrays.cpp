#include "core/data/arrays/matlab_arrays.h"

#include "core/data/arrays/mat_file.h"
#include "core/data/arrays/mat_values.h"
#include "core/support/errors.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

/// Calls visit(name, variable) for a variable or, if it is a single struct, for each field at any depth.
template <class Visit>
void forEachArray(matvar_t& variable, const std::string& name, const Visit& visit) {
    const bool singleStruct = variable.class_type == MAT_C_STRUCT && variable.rank == 2 &&
                              variable.dims != nullptr && variable.dims[0] == 1 && variable.dims[1] == 1;
    if (!singleStruct) {
        visit(name, variable);
        return;
    }
    char* const* fieldNames = Mat_VarGetStructFieldnames(&variable);
    const bool hasFields = fieldNames != nullptr && variable.data != nullptr;
    for (unsigned f = 0; hasFields && f < Mat_VarGetNumberOfFields(&variable); ++f) {
        matvar_t* field = Mat_VarGetStructFieldByIndex(&variable, f, 0);
        if (field != nullptr && fieldNames[f] != nullptr) {
            forEachArray(*field, name + "." + fieldNames[f], visit);
        }
    }
}

ArrayInfo infoOf(const std::string& name, const matvar_t& variable) {
    ArrayInfo info{.name = name, .holdsNumbers = isRealArray(variable)};
    if (variable.dims == nullptr || variable.rank < 2) {
        return info;
    }
    if (variable.class_type == MAT_C_CHAR) {
        info.shape = {variable.dims[0]};
    } else if (info.holdsNumbers || variable.class_type == MAT_C_CELL) {
        info.shape.assign(variable.dims, variable.dims + variable.rank);
    }
    info.isTable = variable.rank == 2 && variable.class_type != MAT_C_SPARSE;
    return info;
}

/// As far as the shapes tell, which is not how many entries a sparse matrix has.
double bytesToRead(matvar_t& variable) {
    double bytes = 0;
    forEachArray(variable, "", [&](const std::string&, const matvar_t& array) {
        if (array.class_type == MAT_C_SPARSE || array.dims == nullptr) {
            return;
        }
        double elements = 1;
        for (int axis = 0; elements > 0 && axis < array.rank; ++axis) {
            elements *= real(array.dims[axis]);
        }
        bytes += elements * real(sizeof(double) + Mat_SizeOfClass(array.class_type)); // Ours and matio's.
    });
    return bytes;
}

class MatlabArrays final : public ArraySet {
public:
    explicit MatlabArrays(const DataFile& file) : fileName_(file.name()), file_(file) {
        const MatFile::Listing listing = file_.list();
        // They stay in the list, so that no other array is taken silently in their place.
        for (const std::string& name : listing.unreadable) {
            arrays_.push_back({.name = name.empty() ? "(unreadable)" : name});
            sources_.push_back({name});
        }
        for (const MatFile::Variable& variable : listing.variables) {
            // The variable without a name holds the insides of objects.
            if (variable->name != nullptr && variable->name[0] != '\0') {
                const Source source{variable->name, bytesToRead(*variable)};
                forEachArray(*variable, source.variable, [&](const std::string& name, const matvar_t& array) {
                    arrays_.push_back(infoOf(name, array));
                    sources_.push_back(source);
                });
            }
        }
        if (std::ranges::all_of(arrays_, [](const ArrayInfo& array) { return array.shape.empty(); })) {
            throw InputError(
                fileName_ +
                ": it holds no array of real numbers that can be read; a table or another object must be "
                "saved as a matrix");
        }
    }

    std::string format() const override { return "matlab"; }
    const std::vector<ArrayInfo>& arrays() const override { return arrays_; }
    bool allowsLastAxis() const override { return true; }

    Matrix readMatrix(const ArrayInfo& array, RowAxis axis) const override {
        Matrix matrix;
        withValues(array,
                   [&](const matvar_t& variable) { matrix = matrixOf(variable, axis, placeOf(array)); });
        return matrix;
    }

    void readLabels(const ArrayInfo& array, RawData& data) const override {
        const std::size_t rows = data.matrix.rows();
        if (array.length() != rows) {
            throw InputError(placeOf(array) + ": it must hold one number or text for each of the " +
                             counted(rows, "row"));
        }
        if (array.holdsNumbers) {
            const Matrix labels = readMatrix(array, RowAxis::First);
            data.labels.resize(rows);
            for (std::size_t i = 0; i < labels.rows(); ++i) {
                labels.forEachEntry(i, [&](std::size_t j, double label) { data.labels[i + j] = label; });
            }
        } else {
            withValues(array,
                       [&](const matvar_t& texts) { takeTextLabels(textsOf(texts, placeOf(array)), data); });
        }
    }

private:
    /// The variable that has to be read for an array.
    struct Source {
        std::string variable;
        double bytes = 0;
    };

    std::string placeOf(const ArrayInfo& array) const { return fileName_ + ", " + inQuotes(array.name); }

    void withValues(const ArrayInfo& array, const std::function<void(const matvar_t&)>& use) const {
        const Source& source = sources_.at(static_cast<std::size_t>(&array - arrays_.data()));
        requireRoom(fileName_, 0, source.bytes);
        const MatFile::Variable variable = file_.read(source.variable);
        int matches = 0;
        forEachArray(*variable, source.variable, [&](const std::string& name, const matvar_t& candidate) {
            if (name == array.name && infoOf(name, candidate).shape == array.shape && matches++ == 0) {
                use(candidate);
            }
        });
        if (matches != 1) {
            throw InputError(placeOf(array) + ": the file is damaged, or has this name twice");
        }
    }

    std::string fileName_;
    MatFile file_;
    std::vector<ArrayInfo> arrays_;
    std::vector<Source> sources_;
};

} // namespace

bool looksLikeMatlab(std::string_view head) {
    // The text at the start is free. The header ends with the version, 0x0100 or 0x0200, and the byte order.
    using namespace std::string_view_literals;
    const std::string_view mark = head.substr(std::min<std::size_t>(head.size(), 124), 4);
    return mark == "\0\1IM"sv || mark == "\0\2IM"sv || mark == "\1\0MI"sv || mark == "\2\0MI"sv ||
           head.starts_with("MATLAB 5.0 MAT-file") || head.starts_with("MATLAB 7.3 MAT-file");
}

std::unique_ptr<ArraySet> openMatlabArrays(const DataFile& file) {
    return std::make_unique<MatlabArrays>(file);
}

} // namespace crescendo
