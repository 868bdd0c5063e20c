//! iCE40 boards: clock plans, I/O cells, the toolchain and programmers.
