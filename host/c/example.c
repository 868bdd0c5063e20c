/* A small SSD1963 driver on the simulated hda570c-g: it checks the ID, draws three squares and
 * reads a pixel back.
 *
 *     cc host/c/example.c -o example && ./example squares.png
 */

#include "dotclock.h"

static dotclock chip;

/* On a microcontroller, these three would move pins. The rest would stay as it is. */
static void lcd_command(unsigned opcode) { dotclock_command(&chip, opcode); }
static void lcd_data(unsigned byte) { dotclock_data(&chip, byte & 0xFF); }
static unsigned long lcd_read(void) { return dotclock_read(&chip); }

static void send(unsigned opcode, int count, const char *parameters) {
    lcd_command(opcode);
    while (count--) lcd_data((unsigned char)*parameters++);
}

static void span(unsigned opcode, unsigned first, unsigned last) {
    lcd_command(opcode);
    lcd_data(first >> 8), lcd_data(first), lcd_data(last >> 8), lcd_data(last);
}

static void square(unsigned x, unsigned y, unsigned side, unsigned long rgb) {
    span(0x2A, x, x + side - 1);
    span(0x2B, y, y + side - 1);
    lcd_command(0x2C);
    for (unsigned pixel = 0; pixel < side * side; pixel++)
        lcd_data(rgb >> 16), lcd_data(rgb >> 8), lcd_data(rgb);
}

static unsigned long read_three_bytes(unsigned opcode) {
    unsigned long bytes = 0;
    lcd_command(opcode);
    for (int count = 0; count < 3; count++) bytes = bytes << 8 | lcd_read();
    return bytes;
}

int main(int argc, char **argv) {
    const char *png = argc > 1 ? argv[1] : "squares.png";
    const char *command[] = {"dotclock", "sim", "hda570c-g", "--trace", "-", "--png", png, NULL};
    chip = dotclock_open(command, 8);

    dotclock_reset(&chip);
    printf("ID %06lX\n", read_three_bytes(0xA1));
    send(0xE2, 3, "\x1D\x22\x04"); /* 10 MHz x 30 / 3 */
    send(0xE0, 1, "\x01");
    dotclock_delay_us(&chip, 100);
    send(0xE0, 1, "\x03");
    send(0xE6, 3, "\x01\x06\x24");                     /* 6.4 MHz */
    send(0xB0, 7, "\x24\x00\x01\x3F\x00\xEF\x00");     /* 320x240, 24 bits */
    send(0xB4, 8, "\x01\x97\x00\x44\x1D\x00\x00\x00"); /* 408 clocks a line */
    send(0xB6, 7, "\x01\x05\x00\x12\x02\x00\x00");     /* 262 lines a frame */
    send(0xF0, 1, "\x00");                             /* three writes a pixel */

    square(40, 90, 60, 0xFF4020);
    square(130, 90, 60, 0x20C060);
    square(220, 90, 60, 0x3060FF);
    printf("pixel %06lX\n", read_three_bytes(0x2E));

    send(0x29, 0, "");                         /* display on */
    send(0xBE, 6, "\x06\xFF\x01\x00\x00\x00"); /* backlight on */
    return dotclock_close(&chip);
}
