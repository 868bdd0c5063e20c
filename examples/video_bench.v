// Joins video_source.v to the scan-out for the panel hda570c-g, and records the panel's pins in
// pins.vcd for `dotclock check`. docs/your-own-design.md has the commands.

`timescale 1ns / 1ps

module bench;
    reg clk_sys = 0, clk_pixel = 0;
    always #50 clk_sys = !clk_sys;         // 10 MHz, as given to --source-clock.
    always #78.125 clk_pixel = !clk_pixel; // 6.4 MHz.

    wire [23:0] tdata;
    wire tvalid, tready, tuser, tlast;
    video_source source (
        .clock(clk_sys), .tdata(tdata), .tvalid(tvalid), .tready(tready), .tuser(tuser), .tlast(tlast)
    );

    wire lcd_dclk, lcd_hs, lcd_vs, lcd_de;
    wire [7:0] lcd_r, lcd_g, lcd_b;
    wire [2:0] led;
    dotclock_scanout scanout (
        .clk_sys(clk_sys), .clk_pixel(clk_pixel), .locked(1'b1), .standby(1'b0),
        .video_tdata(tdata), .video_tvalid(tvalid), .video_tready(tready),
        .video_tuser(tuser), .video_tlast(tlast),
        .lcd_dclk(lcd_dclk), .lcd_hs(lcd_hs), .lcd_vs(lcd_vs), .lcd_de(lcd_de),
        .lcd_r(lcd_r), .lcd_g(lcd_g), .lcd_b(lcd_b),
        .lcd_backlight(), .lcd_enable(), .lcd_lr(), .lcd_ud(), .led(led)
    );

    initial begin
        @(posedge lcd_de);
        $dumpfile("pins.vcd");
        $dumpvars(0, lcd_dclk, lcd_hs, lcd_vs, lcd_de, lcd_r, lcd_g, lcd_b);
        #35_000_000;
        if (led[2]) $display("The fault flag is set.");
        else $display("The source kept up.");
        $finish;
    end
endmodule
