#pragma once

#include "core/data/files/data_file.h"

#include <matio.h>

#include <mutex>

namespace crescendo {

/// A MATLAB file opened with matio, which reports a fault to a global function and then often goes on with
/// zeros. Here each fault becomes an InputError. Only one thread has such files open at a time; others wait.
class MatFile {
public:
    using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

    explicit MatFile(const DataFile& file);

    /// All variables, with their shapes but not their values.
    std::vector<Variable> list() const;
    Variable read(const std::string& name) const;

private:
    void checkLog() const;

    std::unique_lock<std::recursive_mutex> lock_;
    std::string name_;
    std::unique_ptr<UnpackedCopy> copy_;
    std::unique_ptr<mat_t, int (*)(mat_t*)> file_;
};

} // namespace crescendo
