// The memory and threads that one call into the core may use, and how it reports progress and is cancelled.
#pragma once

#include <chrono>
#include <functional>

#include "core/types.hpp"

namespace align {

class Job {
public:
    // `report` gets the share of the current pass that is done, and throws to cancel the job.
    Job(size_t memory, int threads, std::function<void(double)> report)
        : memory(memory), threads(threads), report_(std::move(report)) {}

    const size_t memory;
    const int threads;

    void require(size_t bytes) const {
        if (bytes > memory) throw MemoryLimit(bytes);
    }

    // Returns a copy of the job whose memory limit is lower by `bytes`.
    Job without(size_t bytes) const { return Job(memory - std::min(memory, bytes), threads, report_); }

    Job on_one_thread() const { return Job(memory, 1, report_); }

    void set_progress(double share) { progress_ = share; }

    // Reports progress now and then. Call it often, from the job's own thread, with the rough nanoseconds of work done.
    void tick(size_t work) {
        if ((work_ += work) < kWorkPerClockRead) return;
        work_ = 0;
        const auto now = std::chrono::steady_clock::now();
        if (now - reported_ < kInterval) return;
        reported_ = now;
        report_(progress_);
    }

private:
    static constexpr size_t kWorkPerClockRead = 100'000;
    static constexpr std::chrono::milliseconds kInterval{50};

    std::function<void(double)> report_;
    std::chrono::steady_clock::time_point reported_ = std::chrono::steady_clock::now();
    size_t work_ = 0;
    double progress_ = 0;
};

}  // namespace align
