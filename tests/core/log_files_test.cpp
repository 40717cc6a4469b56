#include "core/logs/grouping.h"
#include "core/logs/log_axes.h"
#include "core/logs/log_folder.h"
#include "core/logs/log_names.h"
#include "core/support/text.h"
#include "tests/support/logs.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class LogFilesTest : public QObject {
    Q_OBJECT

    using Texts = std::vector<std::string>;
    using Points = std::vector<std::pair<double, double>>;

    struct Read {
        std::map<std::string, LogTrace> runs;
        QString notes;
    };

    static Read read(const LogTree& tree) {
        const LogFolder folder(findLogSources({tree.path.toStdString()}), nullptr);
        Read result{.notes = QString::fromStdString(joined(folder.notes(), " "))};
        for (const RunLogs& run : folder.runs()) {
            completeAxes(result.runs[run.name] = traceOf(run.logs), notANumber);
        }
        return result;
    }

    static Read readOne(const QString& name, const QByteArray& bytes) {
        const LogTree tree;
        tree.append(name, bytes);
        return read(tree);
    }

    static Points pointsOf(const LogTrace& trace, const char* metric, Quantity axis = Quantity::Iteration) {
        Points points;
        for (const Checkpoint& checkpoint : trace.checkpoints) {
            if (!std::isnan(checkpoint.reportedAs(metric))) {
                points.emplace_back(checkpoint[axis], checkpoint.reportedAs(metric));
            }
        }
        return points;
    }

    static Texts groupsOf(const Texts& names, const std::string& pattern = "") {
        std::vector<NamedRun> runs;
        std::ranges::transform(names, std::back_inserter(runs),
                               [](const std::string& name) { return NamedRun{name}; });
        Texts groups;
        for (const auto& [group, seed] :
             pattern.empty() ? groupByNames(runs, "all") : groupByPattern(runs, pattern)) {
            groups.push_back(group.value_or("none") + (seed.empty() ? "" : " #" + seed));
        }
        return groups;
    }

private slots:
    void scalarsOfEveryKindAreReadAndNothingElse() {
        const LogFile file = readEventFile(SAMPLES "/readers/every-kind.tfevents");
        QVERIFY(file.notes.empty());
        const Reported expected{{"old", 0.25}, {"new", 0.5},    {"double", 0.1}, {"raw", 1.5},
                                {"count", -7}, {"half", -2.75}, {"bfloat", 3.5}};
        const LogTrace trace = traceOf(std::array{file.logs.data()});
        QCOMPARE(trace.checkpoints.size(), 1U);
        QCOMPARE(trace.checkpoints[0].reported, expected);
        QCOMPARE(trace.checkpoints[0][Quantity::Iteration], 3.0);
        QCOMPARE(trace.checkpoints[0][Quantity::Seconds], 7.0);
    }

    void noCutAndNoWrongByteGivesAWrongValue() {
        const QByteArray record = scalarEvent("loss", 1, 4, 1);
        const QByteArray sound = record + scalarEvent("loss", 2, 3, 2) + scalarEvent("loss", 3, 2, 3);
        for (qsizetype at = record.size(); at < 2 * record.size(); ++at) {
            const Read cut =
                readOne("a/tfevents", sound.first(at + 1).chopped(at + 1 == 2 * record.size() ? 1 : 0));
            QCOMPARE(pointsOf(cut.runs.at("a"), "loss"), (Points{{1, 4}}));
            VERIFY_CONTAINS(cut.notes,
                            "a/tfevents ends within the record at byte " + QString::number(record.size()));

            QByteArray bytes = sound;
            bytes[at] = static_cast<char>(bytes[at] ^ 0x40);
            const Read damaged = readOne("a/tfevents", bytes);
            const bool isInLength = at < record.size() + 12;
            QCOMPARE(pointsOf(damaged.runs.at("a"), "loss"),
                     (isInLength ? Points{{1, 4}} : Points{{1, 4}, {3, 2}}));
            VERIFY_CONTAINS(damaged.notes, isInLength ? "damaged length" : "1 damaged record");
        }
    }

    void aHugeLengthWithTheRightChecksumIsNotAllocated() {
        const Read result =
            readOne("a/tfevents", scalarEvent("loss", 1, 4, 1) + withChecksum(bytesOfNumber(~quint64{7})) +
                                      "some more bytes");
        QCOMPARE(pointsOf(result.runs.at("a"), "loss"), (Points{{1, 4}}));
    }

    /// The later try has the name that sorts first. The pause, from second 4 to 100, and the lost work do not
    /// count.
    void aResumedRunGoesByItsTimes() {
        const LogTree tree;
        tree.append("a/tfevents.z", scalarEvent("loss", 0, 9, 0) + scalarEvent("loss", 1, 8, 1) +
                                        scalarEvent("rare", 1, 1, 1) + scalarEvent("loss", 2, 70, 2) +
                                        scalarEvent("loss", 4, 60, 4) + scalarEvent("rare", 4, 2, 4));
        tree.append("a/tfevents.a", scalarEvent("loss", 2, 7, 100) + scalarEvent("loss", 3, 6, 101));
        const LogTrace trace = read(tree).runs.at("a");
        QCOMPARE(pointsOf(trace, "loss"), (Points{{0, 9}, {1, 8}, {2, 7}, {3, 6}}));
        QCOMPARE(pointsOf(trace, "loss", Quantity::Seconds), (Points{{0, 9}, {1, 8}, {1, 7}, {2, 6}}));
        QCOMPARE(pointsOf(trace, "rare"), (Points{{1, 1}}));
        QCOMPARE(trace.replaced, 3U);
    }

    void metricsMayCountTheirStepsDifferently() {
        const Read result =
            readOne("a/tfevents", scalarEvent("train", 50, 9, 0) + scalarEvent("val", 0, 5, 1) +
                                      scalarEvent("train", 100, 8, 2) + scalarEvent("val", 1, 4, 3));
        QCOMPARE(pointsOf(result.runs.at("a"), "train", Quantity::Seconds), (Points{{0, 9}, {2, 8}}));
        QCOMPARE(pointsOf(result.runs.at("a"), "val"), (Points{{0, 5}, {1, 4}}));
    }

    void kerasCountsEpochsFromZeroInBothItsForms() {
        const LogTree tree;
        tree.append("a/history.csv", "epoch,loss,val_loss\r\n0,2,NA\r\n1,1,3\r\n");
        tree.append("b/train/tfevents",
                    scalarEvent("epoch_loss", 0, 2, 0) + scalarEvent("epoch_loss", 1, 1, 2));
        tree.append("b/validation/tfevents", scalarEvent("epoch_loss", 1, 3, 3));
        const Read result = read(tree);
        QCOMPARE(result.runs.size(), 2U);
        QCOMPARE(pointsOf(result.runs.at("a"), "loss", Quantity::Passes), (Points{{1, 2}, {2, 1}}));
        QCOMPARE(pointsOf(result.runs.at("a"), "val_loss", Quantity::Passes), (Points{{2, 3}}));
        QCOMPARE(pointsOf(result.runs.at("b"), "validation/epoch_loss", Quantity::Passes), (Points{{2, 3}}));
    }

    void lightningsRowsAreJoinedAndItsLastEpochIsNotOver() {
        const LogTrace trace =
            readOne("a/metrics.csv", "epoch,step,train_loss,val_loss\n0,5,9,\n0,10,,5\n0,10,8,\n1,15,7,\n1,"
                                     "20,6,\n1,20,,4\n2,22,5,\n2,25,4,\n")
                .runs.at("a");
        QCOMPARE(trace.checkpoints.size(), 6U);
        QCOMPARE(pointsOf(trace, "train_loss", Quantity::Passes),
                 (Points{{0.5, 9}, {1, 8}, {1.5, 7}, {2, 6}, {2.2, 5}, {2.5, 4}}));
        QCOMPARE(pointsOf(trace, "val_loss"), (Points{{10, 5}, {20, 4}}));
    }

    void examplesAreTheBatchSizesSummed() {
        const LogTrace trace = readOne("a.csv", "step,batch_size,loss\n0,10,9\n4,100,8\n6,,7\n").runs.at("a");
        QCOMPARE(pointsOf(trace, "loss", Quantity::Gradients), (Points{{0, 9}, {40, 8}, {240, 7}}));
    }

    void exportsNameTheirRuns() {
        const LogTree tree;
        tree.append("run-adam_seed1-tag-val_loss.csv",
                    "Wall time,Step,Value\n1700000004,2,0.5\n1700000008,4,0.25\n");
        tree.append("wandb_export_1.csv", R"("Step","x - 1 - loss","x - 1 - loss__MIN","y - loss")"
                                          "\n"
                                          R"("1","3","3","")"
                                          "\n"
                                          R"("2","2","2","5")");
        tree.append("wandb_export_2.csv", "Step,y - acc\n2,0.5\n");
        const Read result = read(tree);
        QCOMPARE(pointsOf(result.runs.at("adam_seed1"), "val_loss", Quantity::Seconds),
                 (Points{{4, 0.5}, {8, 0.25}}));
        QCOMPARE(pointsOf(result.runs.at("x - 1"), "loss"), (Points{{1, 3}, {2, 2}}));
        QCOMPARE(result.runs.at("y").metrics, (Texts{"loss", "acc"}));
    }

    void aLineThatIsStillBeingWrittenIsNotMisread() {
        const Read result = readOne("a.csv", "step,loss\n1,5e-3\n2,4");
        QCOMPARE(pointsOf(result.runs.at("a"), "loss"), (Points{{1, 5e-3}}));
        VERIFY_CONTAINS(result.notes, "a.csv ends within a line");
    }

    void countsThatStartAgainAreNoAxes() {
        const LogTrace trace = readOne("a.csv", "epoch,step,time,loss\n1,7,12,3\n2,3,11,2\n").runs.at("a");
        QCOMPARE(pointsOf(trace, "loss", Quantity::Passes), (Points{{1, 3}, {2, 2}}));
        QCOMPARE(trace.metrics, (Texts{"step", "time", "loss"}));
    }

    void oneTableMayHoldSeveralRunsAndSplits() {
        const Read result =
            readOne("results.csv",
                    "optimizer,seed,phase,step,loss\nadam,1,train,1,3\nadam,1,val,1,4\nsgd,2,train,1,5\n");
        QCOMPARE(pointsOf(result.runs.at("adam/seed1"), "val/loss"), (Points{{1, 4}}));
        QCOMPARE(pointsOf(result.runs.at("sgd/seed2"), "train/loss"), (Points{{1, 5}}));
    }

    void nanIsADivergenceUnlessItIsAHabit() {
        const LogTrace trace =
            readOne("a.csv", "step,loss,val_loss,acc\n1,3,nan,0.5\n2,2,1,0.6\n3,nan,nan,nan\n").runs.at("a");
        QCOMPARE(pointsOf(trace, "loss").back(), std::pair(3.0, infinity));
        QCOMPARE(pointsOf(trace, "acc").back(), std::pair(3.0, -infinity));
        QCOMPARE(pointsOf(trace, "val_loss"), (Points{{2, 1}}));
    }

    void strangersAndCirclesCostNothing() {
        const LogTree tree;
        tree.append("a/log.csv", "step,loss\n1,3\n");
        tree.append("a/predictions.csv", "id,label\n1,0\n");
        tree.append("b/log.csv", "step,loss\n1,3\n2,4,5\n3,1\n");
        QFile::link(tree.path, tree.path + "/a/up");
        QFile::link(tree.path + "/a", tree.path + "/0-latest");
        const Read result = read(tree);
        QVERIFY(result.runs.size() == 1 && result.runs.contains("a"));
        VERIFY_CONTAINS(result.notes, "b/log.csv is left out: line 3: the row has 3 cells");
    }

    void seedsAreTakenOutOfNamesAndSettingsAreNot() {
        QCOMPARE(groupsOf({"a/seed0", "a/seed_01", "lr0.1_seed=3", "lr0.01-s3", "seed7_b"}),
                 (Texts{"a #0", "a #1", "lr0.1 #3", "lr0.01 #3", "b #7"}));
        QCOMPARE(groupsOf({"a/version_0", "a/run_4", "sgd/42", "sgd/1337", "PPO_1", "PPO_2"}),
                 (Texts{"a", "a", "sgd", "sgd", "PPO", "PPO"}));
        QCOMPARE(groupsOf({"x/a/seed1/tb", "x/b/seed1/tb"}), (Texts{"a #1", "b #1"}));
        QCOMPARE(groupsOf({"seed1_20240101-120000", "seed2_20240102-130000"}), (Texts{"all #1", "all #2"}));
        for (const Texts& apart : {Texts{"lr0.1", "lr0.2"},
                                   {"lr_1e-1", "lr_1e-2"},
                                   {"layers_1", "layers_2"},
                                   {"resnet_18", "resnet_50"},
                                   {"s0.1", "s0.2"},
                                   {"bs32", "bs64"},
                                   {"adam/32", "adam/64", "b"},
                                   {"lr/3", "lr/5", "b"}}) {
            QCOMPARE(groupsOf(apart), apart);
        }
        QCOMPARE(groupsOf({"adam_lr1/s1", "sgd_lr2/s2", "old"}, "(adam|sgd)_(lr.)"),
                 (Texts{"adam, lr1 #1", "sgd, lr2 #2", "none"}));
    }

    void versionsAreOneGroupOnlyIfTheirSettingsAgree() {
        const auto version = [](const char* name, const QByteArray& yaml) {
            return NamedRun{name, readHyperparameters(writeFile("hparams.yaml", yaml).toStdString())};
        };
        const std::array runs{
            version("logs/version_0", "lr: 0.1\nseed: 5\nnet: !!python/object/apply:os.system [ls]\n"),
            version("logs/version_1", "seed: 6\nlr: 0.1\nnet: [ls]\n"),
            version("logs/version_2", "lr: 0.2\nseed: 5\nnet: [ls]\n")};
        Texts found;
        for (const auto& [group, seed] : groupByNames(runs, "all")) {
            found.push_back(group.value_or("") + " #" + seed);
        }
        QCOMPARE(found, (Texts{"lr=0.1 #5", "lr=0.1 #6", "lr=0.2 #5"}));
        QCOMPARE(groupByPattern(runs, "lr")[2].group, "lr=0.2");
        VERIFY_CONTAINS(refusalOf([&] { version("a", "a: &a [*a]\n"); }), "nested too deeply");
    }

    void namesSayWhichWayIsBetter() {
        for (const char* name : {"val/accuracy", "valAcc", "mIoU", "top1", "mAP", "eval/f1"}) {
            QVERIFY2(isHigherBetter(name) == true, name);
        }
        for (const char* name : {"val_loss", "top1_error", "dice_loss", "neg_log_likelihood"}) {
            QVERIFY2(isHigherBetter(name) == false, name);
        }
        QVERIFY(!isHigherBetter("grad_norm").has_value());
        QCOMPARE(titleOfMetric("validation/epoch_loss"), "Validation loss");
        QCOMPARE(titleOfMetric("val/box_loss"), "val/box_loss");
    }
};

CRESCENDO_SUITE(LogFilesTest)

} // namespace crescendo::test

#include "log_files_test.moc"
