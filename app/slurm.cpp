#include "app/slurm.h"

#include "core/support/errors.h"
#include "core/support/text.h"

#include <QProcess>
#include <QRegularExpression>

namespace crescendo::app::slurm {
namespace {

struct Said {
    QString out;
    QString error;
};

Said call(const QString& program, const QStringList& arguments, const std::string& input = {}) {
    // These would narrow what squeue lists.
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    for (const QString& name : environment.keys()) {
        if (name.startsWith("SQUEUE_")) {
            environment.remove(name);
        }
    }
    QProcess process;
    process.setProcessEnvironment(environment);

    process.start(program, arguments);
    if (!process.waitForStarted(-1)) {
        throw std::runtime_error("cannot start " + program.toStdString() +
                                 ", so this machine does not seem to have Slurm; --print shows the script, "
                                 "and run --shard serves other schedulers");
    }
    process.write(QByteArray::fromStdString(input));
    process.closeWriteChannel();
    process.waitForFinished(-1);
    if (process.exitStatus() != QProcess::NormalExit || process.exitCode() != 0) {
        throw std::runtime_error(program.toStdString() +
                                 " failed: " + process.readAllStandardError().trimmed().toStdString());
    }
    return {process.readAllStandardOutput(), process.readAllStandardError()};
}

} // namespace

std::string directive(const std::string& option) {
    static const QRegularExpression plain(R"(\A--[a-z][-\w=.,:+@/%&|*\[\]]*\z)");
    if (!plain.match(QString::fromStdString(option)).hasMatch()) {
        throw InputError(inQuotes(option) +
                         ": an option for sbatch must be --NAME or --NAME=VALUE, without spaces or quotes");
    }
    return "#SBATCH " + option + "\n";
}

std::string logDirectives(const std::filesystem::path& folder) {
    if (folder.string().find_first_of("%\\\"\n\r") != std::string::npos) {
        return directive("--output=/dev/null");
    }
    return "#SBATCH --output=\"" + (folder / "task-%a.log").string() + "\"\n" +
           directive("--open-mode=append");
}

Job submit(const std::string& script) {
    const QString prefix = "#SBATCH ";
    QStringList arguments{"--parsable"};
    for (const QString& line : QString::fromStdString(script).split('\n').mid(1)) {
        if (!line.startsWith(prefix)) {
            break;
        }
        arguments << line.mid(prefix.size()).remove('"');
    }
    const Said said = call("sbatch", arguments, script);
    const QString job = said.out.trimmed();
    return {job.section(';', 0, 0).toStdString(), job.section(';', 1, 1).toStdString(),
            said.error.trimmed().toStdString()};
}

std::vector<Task> queued(const std::string& cluster) {
    QStringList arguments{"--me", "--all", "--noheader", "--array", "--format=%F %K %j"};
    if (!cluster.empty()) {
        arguments << "--clusters=" + QString::fromStdString(cluster);
    }
    std::vector<Task> tasks;
    for (const QString& line : call("squeue", arguments).out.split('\n')) {
        if (const std::size_t index = line.section(' ', 1, 1).toULong(); index > 0) {
            tasks.push_back(
                {line.section(' ', 2).toStdString(), line.section(' ', 0, 0).toStdString(), index});
        }
    }
    return tasks;
}

std::optional<std::size_t> largestArray() {
    try {
        static const QRegularExpression setting(R"(MaxArraySize\s*=\s*(\d+))");
        const std::size_t size =
            setting.match(call("scontrol", {"show", "config"}).out).captured(1).toULong();
        return size > 1 ? std::optional(size - 1) : std::nullopt; // It counts the index 0, which is not used.
    } catch (const std::runtime_error&) {
        return std::nullopt;
    }
}

} // namespace crescendo::app::slurm
