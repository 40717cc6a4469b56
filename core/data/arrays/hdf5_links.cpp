#include "core/data/arrays/hdf5_links.h"

#include "core/data/limits.h"

#include <hdf5.h>

#include <filesystem>

namespace crescendo {

std::vector<std::string> namesInHdf5(const std::string& path) {
    std::vector<std::string> names;
    const auto note = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
        auto& found = *static_cast<std::vector<std::string>*>(list);
        if (name[0] != '#') { // Such groups hold the insides of cells and objects.
            found.emplace_back(name);
        }
        return found.size() > limits::arrays ? 1 : 0;
    };
    const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file >= 0) {
        H5Literate(file, H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &names);
        H5Fclose(file);
    }
    return names;
}

void linkInHdf5(const std::string& from, const std::string& to, const std::string& name) {
    const hid_t file = H5Fopen(from.c_str(), H5F_ACC_RDWR, H5P_DEFAULT);
    if (file >= 0) {
        H5Lcreate_external(std::filesystem::absolute(to).c_str(), name.c_str(), file, name.c_str(),
                           H5P_DEFAULT, H5P_DEFAULT);
        H5Fclose(file);
    }
}

} // namespace crescendo
