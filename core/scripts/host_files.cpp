#include "core/scripts/host_files.h"

#include <dlfcn.h>

namespace crescendo {

std::filesystem::path sharedLibraryPath() {
    static const char marker = 0;
    Dl_info place{};
    if (dladdr(&marker, &place) != 0 &&
        std::filesystem::path(place.dli_fname).filename().string().starts_with("libcrescendo")) {
        return std::filesystem::absolute(place.dli_fname);
    }
    return (std::filesystem::read_symlink("/proc/self/exe").parent_path() / LIBRARY_FROM_PROGRAM)
        .lexically_normal();
}

std::filesystem::path runtimeLibraryPath() {
    Dl_info place{};
    return dladdr(dlsym(RTLD_DEFAULT, "__cxa_demangle"), &place) != 0 ? place.dli_fname : "";
}

std::filesystem::path hostPackageFolder() {
    return sharedLibraryPath().parent_path() / "crescendo";
}

} // namespace crescendo
