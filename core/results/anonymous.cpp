#include "core/results/anonymous.h"

#include "core/experiment/cases.h"
#include "core/experiment/paths.h"
#include "core/support/errors.h"

#include <set>

namespace crescendo {
namespace {

namespace fs = std::filesystem;

std::string withAllReplaced(std::string text, const std::string& old, const std::string& replacement) {
    for (std::size_t at = text.find(old); at != std::string::npos;
         at = text.find(old, at + replacement.size())) {
        text.replace(at, old.size(), replacement);
    }
    return text;
}

class PublicNames {
public:
    PublicNames(Experiment experiment, const fs::path& folder) : home_(withHome("~/").parent_path()) {
        changePaths(experiment, [&](const std::string& path) {
            if (!names_.contains(path)) {
                names_[path] = unusedName(nameOf(path, folder));
            }
            return path;
        });
    }

    const std::map<std::string, std::string, std::greater<>>& all() const { return names_; }

    std::string inText(std::string text) const {
        for (const auto& [path, name] : names_) {
            text = withAllReplaced(text, path, name);
        }
        // Such as the modules in a script's traceback.
        for (const auto& [path, name] : names_) {
            const fs::path parent = fs::path(path).parent_path();
            text = isProperFolder(parent) ? withAllReplaced(text, parent.string() + "/", "") : text;
        }
        return isProperFolder(home_) ? withAllReplaced(text, home_.string() + "/", "~/") : text;
    }

private:
    static bool isProperFolder(const fs::path& path) {
        return path.is_absolute() && path.has_relative_path();
    }

    /// The name of any other folder on the way could be the author's.
    static fs::path nameOf(const fs::path& path, const fs::path& folder) {
        const fs::path relative = portablePath(path, folder);
        const bool isInside = relative.is_relative() && *relative.begin() != "..";
        return isInside || relative.parent_path() == ".." ? relative : path.filename();
    }

    /// Files of one name get numbered folders.
    std::string unusedName(const fs::path& wanted) {
        fs::path name = wanted;
        for (int number = 2; !taken_.insert(name).second; ++number) {
            name = std::to_string(number) / wanted.filename();
        }
        return name.string();
    }

    fs::path home_;
    std::map<std::string, std::string, std::greater<>>
        names_; ///< A path comes before any that it starts with.
    std::set<fs::path> taken_;
};

void rewrite(std::vector<std::string>& texts, const PublicNames& names) {
    for (std::string& text : texts) {
        text = names.inText(text);
    }
}

void rewrite(Curve& curve, const PublicNames& names) {
    for (Member& member : curve.spec.candidates) {
        member.settings = withPathsChanged(member.settings, runPathKeys,
                                           [&](const std::string& path) { return names.inText(path); });
    }
    if (!curve.result || (curve.result->warnings.empty() && !curve.result->failure)) {
        return;
    }
    CurveResult result = *curve.result;
    rewrite(result.warnings, names);
    if (result.failure) {
        result.failure = std::make_exception_ptr(InputError(names.inText(messageOf(result.failure))));
    }
    curve.result = std::make_shared<const CurveResult>(std::move(result));
}

} // namespace

Results anonymous(Results results, const fs::path& folder) {
    const PublicNames names(results.plan.experiment, folder.empty() ? folder : fs::absolute(folder));
    const FileChecksums known = results.checksums();
    FileChecksums checksums;
    for (const auto& [path, name] : names.all()) {
        checksums[name] = known.contains(path) ? known.at(path) : checksumIfReadable(path);
    }
    Experiment renamed = results.plan.experiment;
    changePaths(renamed, [&](const std::string& path) { return names.all().at(path); });
    results.plan = planOf(std::move(renamed));
    for (CaseResults& one : results.cases) {
        one.data.files = checksums;
        rewrite(one.data.warnings, names);
        for (std::vector<Curve>* curves : one.curveLists()) {
            for (Curve& curve : *curves) {
                rewrite(curve, names);
            }
        }
    }
    return results;
}

} // namespace crescendo
