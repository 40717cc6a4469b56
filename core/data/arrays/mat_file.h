#pragma once

#include "core/data/files/data_file.h"

#include <matio.h>

#include <mutex>

namespace crescendo {

/// A MATLAB file opened with matio, which reports a fault to a global function and then often goes on with
/// zeros. Here a fault in a variable that is read becomes an InputError. Only one thread has such files open
/// at a time; others wait.
class MatFile {
public:
    using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

    explicit MatFile(const DataFile& file);

    struct Listing {
        std::vector<Variable> variables;     ///< With their shapes but not their values.
        std::vector<std::string> unreadable; ///< The names of the others, empty where even that is unknown.
    };

    Listing list() const;
    Variable read(const std::string& name) const;

private:
    using Handle = std::unique_ptr<mat_t, int (*)(mat_t*)>;
    using Reader = matvar_t* (*)(mat_t*, const char*);

    std::string path() const { return copy_ ? copy_->path() : name_; }
    void checkLog() const;
    Variable fetchFromHdf5(const std::string& name, Reader reader) const;

    std::unique_lock<std::recursive_mutex> lock_;
    std::string name_;
    std::size_t elements_;           ///< Before version 7.3, the number of variables;
    std::vector<std::string> names_; ///< in that version, their names.
    std::unique_ptr<UnpackedCopy> copy_;
    Handle file_;
};

} // namespace crescendo
