#pragma once

namespace mpcmatch {

// Intel's first processors with AVX-512 lower their clock while they use it, which slows the
// operating system's work by a quarter. On those, this makes all kernels of the process use AVX2.
// It is for a program that will spend most of its time in system calls, and no kernel may be
// running.
void AvoidVectorsThatSlowTheClock();

}  // namespace mpcmatch
