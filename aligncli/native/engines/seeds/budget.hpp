// The work and memory that an attempt may use before another engine takes over.
#pragma once

#include "core/job.hpp"

namespace align {

// Work is counted in rough nanoseconds, and not timed, so that the same input always reaches the same engine.
class Budget {
public:
    struct Spent {};

    Budget(double work, Job& job) : work_(work), job_(job) {}

    void spend(size_t work) {
        if ((work_ -= double(work)) < 0) throw Spent{};
        job_.tick(work);
    }

    bool affords(double work) const { return work <= work_; }

    // Runs `attempt`, and returns false if it was stopped after `work`. It must hold no memory once it is stopped.
    template <class Attempt>
    bool within(double work, Attempt attempt) {
        const double reserve = std::max(work_ - work, 0.0);
        const size_t bytes = bytes_;
        bool finished = true;
        work_ -= reserve;
        try {
            attempt();
        } catch (const Spent&) {
            finished = false, bytes_ = bytes;
        }
        work_ += reserve;
        return finished;
    }

    void take(size_t bytes) {
        if ((bytes_ += bytes) > job_.memory) throw Spent{};
    }

    void give_back(size_t bytes) { bytes_ -= bytes; }
    size_t taken() const { return bytes_; }

private:
    double work_;
    size_t bytes_ = 0;
    Job& job_;
};

}  // namespace align
