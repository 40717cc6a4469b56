#include "app/submitted_jobs.h"

#include "core/data/checksum.h"
#include "core/support/errors.h"
#include "core/support/files.h"

#include <fstream>
#include <map>
#include <sstream>

namespace crescendo::app {
namespace {

/// The names of the parts, by cluster and job number.
using KnownJobs = std::map<std::string, std::map<std::string, std::string>>;

constexpr const char* localCluster = "-";

std::filesystem::path listOfJobs(const Parts& parts) {
    return parts.resultFolder() / "parts" / "jobs";
}

KnownJobs knownJobs(const Parts& parts) {
    KnownJobs known;
    std::ifstream list(listOfJobs(parts));
    for (std::string cluster, number, name; list >> cluster >> number >> name;) {
        known[cluster][number] = name;
    }
    return known;
}

/// The same for all jobs that write to one folder.
std::string jobNameStart(const Parts& parts) {
    return "crescendo-" + checksumOf(parts.resultFolder().string()).substr(0, 6) + "-";
}

} // namespace

std::string jobNameFor(const Parts& parts) {
    return jobNameStart(parts) + parts.name();
}

void rememberJob(const Parts& parts, const slurm::Job& job) {
    KnownJobs known = knownJobs(parts);
    known[job.cluster.empty() ? localCluster : job.cluster][job.number] = parts.name();
    std::ostringstream list;
    for (const auto& [cluster, jobs] : known) {
        for (const auto& [number, name] : jobs) {
            list << cluster << ' ' << number << ' ' << name << '\n';
        }
    }
    writeAtomically(listOfJobs(parts), list.str());
}

std::set<std::size_t> shardsInQueue(const Parts& parts) {
    KnownJobs known = knownJobs(parts);
    known.try_emplace(localCluster);
    const std::string nameStart = jobNameStart(parts);
    std::set<std::size_t> shards;
    for (auto& [cluster, jobs] : known) {
        for (const slurm::Task& task : slurm::queued(cluster == localCluster ? "" : cluster)) {
            const std::string filled = task.jobName.starts_with(nameStart)
                                           ? task.jobName.substr(nameStart.size())
                                           : jobs[task.jobNumber];
            if (filled == parts.name()) {
                shards.insert(task.index - 1);
            } else if (!filled.empty()) {
                throw InputError(parts.resultFolder().string() + ": job " + task.jobNumber +
                                 " is still filling it with another experiment or number of tasks; wait for "
                                 "it, end it with scancel " +
                                 task.jobNumber + ", or choose another folder");
            }
        }
    }
    return shards;
}

} // namespace crescendo::app
