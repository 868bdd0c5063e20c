// The whole controller, from power-up, never drives the i80 data bus while the host does.
// A step is half a clock, and the host's pins may change at any step.

module proof (input clk_pixel, locked, cs_n, rd_n, wr_n, dc, reset_n, host_drives);
    reg clock = 0;
    always @($global_clock) clock <= !clock;

    `DESIGN dut (
        .clk_sys(clock), .clk_pixel(clk_pixel), .locked(locked),
        .i80_cs_n(cs_n), .i80_rd_n(rd_n), .i80_wr_n(wr_n), .i80_dc(dc), .i80_reset_n(reset_n)
    );
    (* hierconn *) wire [15:0] \dut.core.bus.data.buffer.drive ;
    wire controller_drives = |\dut.core.bus.data.buffer.drive ;

    wire reading = !cs_n && !rd_n;
    reg [1:0] was_reading = 0;
    reg answered = 0;
    always @($global_clock) begin
        was_reading <= {was_reading[0], reading};
        answered <= answered || controller_drives;
    end

    always @* begin
        // The host lets go for a read, and for one clock after it.
        if (reading || was_reading) assume (!host_drives);

        assert (!(host_drives && controller_drives));
        cover (answered && host_drives);
    end
endmodule
