#include "core/scripts/host_files.h"

#include "core/platform/platform.h"
#include "core/scripts/script.h"

#include <dlfcn.h>

namespace crescendo {

std::filesystem::path sharedLibraryPath() {
    static const char marker = 0;
    Dl_info place{};
    if (dladdr(&marker, &place) != 0 &&
        std::filesystem::path(place.dli_fname).filename().string().starts_with("libcrescendo")) {
        return std::filesystem::absolute(place.dli_fname);
    }
    return (platform::programPath().parent_path() / LIBRARY_FROM_PROGRAM).lexically_normal();
}

std::vector<std::string> hostCommand(const std::string& module) {
    // The package's folder takes the place of the working folder, from which nothing should be imported.
    return {pythonInterpreter(),
            "-u",
            "-B",
            "-c",
            "import sys; sys.path[0] = sys.argv.pop(); from crescendo_host." + module +
                " import serve; serve()",
            (sharedLibraryPath().parent_path() / "crescendo").string()};
}

std::vector<std::string> hostEnvironment() {
    // Runs go in parallel already, and idle threads that spin would be charged to the script.
    std::vector<std::string> variables{"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1"};
    if (Dl_info runtime{}; dladdr(dlsym(RTLD_DEFAULT, "__cxa_demangle"), &runtime) != 0) {
        variables.push_back(std::string("CRESCENDO_CXX_RUNTIME=") + runtime.dli_fname);
    }
    return variables;
}

} // namespace crescendo
