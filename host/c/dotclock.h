/* Lets an SSD1963 driver that is compiled for a PC talk to dotclock's simulated controller.
 *
 * It starts `dotclock sim PANEL --trace -` and writes each bus cycle to it as a line of a trace.
 * C99 or C++, on POSIX. With -std=c99, also pass -D_POSIX_C_SOURCE=200809L.
 * SPDX-License-Identifier: MIT OR Apache-2.0 */

#ifndef DOTCLOCK_H
#define DOTCLOCK_H

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    FILE *to, *from;
    pid_t process;
} dotclock;

/* Ends the run, prints the report, and returns the simulator's exit status: 0 if all is well. */
static inline int dotclock_close(dotclock *chip) {
    int letter, status;
    fclose(chip->to);
    while ((letter = fgetc(chip->from)) != EOF) putchar(letter);
    fclose(chip->from);
    return waitpid(chip->process, &status, 0) > 0 && WIFEXITED(status) ? WEXITSTATUS(status) : 2;
}

/* Runs `command`, whose words end with NULL, for a bus of 8, 16 or 24 bits. Exits with 2 if it
 * cannot. SIGPIPE is ignored from here on, so that a simulator that stops can still say why. */
static inline dotclock dotclock_open(const char *const command[], int bus_bits) {
    dotclock chip;
    int to[2], from[2];
    if (pipe(to) != 0 || pipe(from) != 0 || (chip.process = fork()) < 0) {
        perror("dotclock_open");
        exit(2);
    }
    /* No simulator, this or a later one, may hold its own input open. */
    fcntl(to[1], F_SETFD, FD_CLOEXEC);
    if (chip.process == 0) {
        dup2(to[0], STDIN_FILENO);
        dup2(from[1], STDOUT_FILENO);
        execvp(command[0], (char *const *)command);
        perror(command[0]);
        _exit(2);
    }
    close(to[0]);
    close(from[1]);
    signal(SIGPIPE, SIG_IGN);
    chip.to = fdopen(to[1], "w");
    chip.from = fdopen(from[0], "r");
    fprintf(chip.to, "bus %d\n", bus_bits);
    return chip;
}

/* One write with D/C# low. */
static inline void dotclock_command(dotclock *chip, unsigned opcode) {
    fprintf(chip->to, "cmd %02X\n", opcode & 0xFF);
}

/* One write with D/C# high. */
static inline void dotclock_data(dotclock *chip, unsigned long word) {
    fprintf(chip->to, "data %02lX\n", word);
}

/* One read. If the simulator has stopped, exits with its status. */
static inline unsigned long dotclock_read(dotclock *chip) {
    char line[256];
    unsigned long word;
    int status;
    fputs("read 1\n", chip->to);
    fflush(chip->to);
    while (fgets(line, sizeof line, chip->from)) {
        if (sscanf(line, "read %lx", &word) == 1) return word;
        fputs(line, stdout);
    }
    status = dotclock_close(chip);
    exit(status ? status : 2);
}

/* Pulses RESET#. */
static inline void dotclock_reset(dotclock *chip) { fputs("reset\n", chip->to); }

/* Waits, in simulated time. */
static inline void dotclock_delay_us(dotclock *chip, unsigned long microseconds) {
    fprintf(chip->to, "delay %luus\n", microseconds);
}

/* Waits for the next whole frame. */
static inline void dotclock_frame(dotclock *chip) {
    fputs("frame\n", chip->to);
    fflush(chip->to);
}

#endif
