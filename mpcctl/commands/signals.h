// The ways in which the process ends without returning from main.
//
// None of them unwinds, so each is prompt whatever the process is blocked on. Nothing needs
// cleaning up: temporary files have no names, and a coordinator cancels the job or the load of a
// connection that closes.
#pragma once

#include <chrono>

namespace mpcmatch {

// After this, SIGINT and SIGTERM erase the progress bar before they end the process. A mapped file
// that shrinks and a lack of memory end it with a message and status 2. A closed pipe, a limit on
// file size and a closed standard stream make a read or a write fail, like any other fault.
void PrepareProcess();

// Ends the process with a message and status 2 once `timeout` has passed.
void ExitAfter(std::chrono::milliseconds timeout);

}  // namespace mpcmatch
